//! From syn's statements and expressions to the program tree.

use syn::Expr;
use syn::spanned::Spanned;

use super::items::{
    Read, Reader, Target, attributes, mutability, path_text, pattern, quoted_name, variable,
};
use super::{span_of, unsupported};
use crate::{
    Block, MAX_NESTING, MAX_TERMS, Name, Operator, Pattern, Place, Projection, Term, TermKind, Type,
};

impl Reader {
    pub(super) fn nested<T>(
        &mut self,
        node: &impl Spanned,
        read: impl FnOnce(&mut Reader) -> Read<T>,
    ) -> Read<T> {
        self.terms += 1;
        if self.depth == MAX_NESTING || self.terms > MAX_TERMS {
            return unsupported(
                format!("over {MAX_TERMS} terms, or terms over {MAX_NESTING} deep"),
                node,
            );
        }
        self.depth += 1;
        let result: Read<T> = read(self);
        self.depth -= 1;
        result
    }

    pub(super) fn block(&mut self, block: &syn::Block) -> Read<Block> {
        let mut read: Block = Block::default();
        for (index, statement) in block.stmts.iter().enumerate() {
            match statement {
                syn::Stmt::Local(local) => read.statements.push(self.declaration(local)?),
                // A stray `;`.
                syn::Stmt::Expr(Expr::Verbatim(nothing), Some(_)) if nothing.is_empty() => {}
                syn::Stmt::Expr(expr, Some(_)) => read.statements.push(self.term(expr)?),
                syn::Stmt::Expr(expr, None) => {
                    let term: Term = self.term(expr)?;
                    if index + 1 == block.stmts.len() {
                        read.tail = Some(Box::new(term));
                    } else if term.is_statement() {
                        read.statements.push(term);
                    } else {
                        // With no `;` after it, it has to be unit.
                        let span = term.span;
                        read.statements.push(Term::new(
                            Term::bind(Pattern::Wildcard, Some(Type::UNIT), Some(term)).kind,
                            span,
                        ));
                    }
                }
                syn::Stmt::Macro(invoked) => return macro_call(&invoked.mac),
                syn::Stmt::Item(item) => return unsupported("an item inside a function", item),
            }
        }
        Ok(read)
    }

    fn declaration(&mut self, local: &syn::Local) -> Read<Term> {
        attributes(&local.attrs, Target::CrateOrLet)?;
        let (bound, annotation): (Pattern, Option<Type>) = match &local.pat {
            syn::Pat::Type(typed) => (pattern(&typed.pat)?, Some(self.ty(&typed.ty)?)),
            plain => (pattern(plain)?, None),
        };
        let value: Option<Term> = match &local.init {
            Some(init) if init.diverge.is_some() => return unsupported("`let … else`", local),
            init => init.as_ref().map(|init| self.term(&init.expr)).transpose()?,
        };
        Ok(Term::new(Term::bind(bound, annotation, value).kind, span_of(local.span())))
    }

    fn term(&mut self, expr: &Expr) -> Read<Term> {
        let term: Term = self.nested(expr, |reader| reader.unspanned_term(expr))?;
        Ok(Term::new(term.kind, span_of(expr.span())))
    }

    fn optional(&mut self, expr: Option<&Expr>) -> Read<Option<Box<Term>>> {
        expr.map(|expr| self.term(expr).map(Box::new)).transpose()
    }

    fn unspanned_term(&mut self, expr: &Expr) -> Read<Term> {
        let label = |label: &Option<syn::Label>| {
            label.as_ref().map(|label| quoted_name(&label.name)).transpose()
        };
        let target = |label: &Option<syn::Lifetime>| label.as_ref().map(quoted_name).transpose();
        let (attrs, term): (&[syn::Attribute], Term) = match expr {
            Expr::Paren(e) => (&e.attrs, self.term(&e.expr)?),
            Expr::Lit(e) => (&e.attrs, self.literal(&e.lit, "")?),
            Expr::Path(e) => match e.path.get_ident().filter(|_| e.qself.is_none()) {
                Some(ident) => (&e.attrs, TermKind::Use(Place::variable(variable(ident)?)).into()),
                None => return unsupported(format!("the path `{}`", path_text(&e.path)), e),
            },
            Expr::Tuple(e) => (
                &e.attrs,
                TermKind::Tuple(e.elems.iter().map(|each| self.term(each)).collect::<Read<_>>()?)
                    .into(),
            ),
            Expr::Unary(e) => (&e.attrs, self.unary(e)?),
            Expr::Binary(e) => (
                &e.attrs,
                Term::binary(operator(&e.op)?, self.term(&e.left)?, self.term(&e.right)?),
            ),
            Expr::Field(e) => match &e.member {
                syn::Member::Unnamed(field)
                    if field
                        .span
                        .source_text()
                        .is_some_and(|text| text != field.index.to_string()) =>
                {
                    return unsupported("an oddly spelt tuple index", field);
                }
                syn::Member::Unnamed(field) => {
                    (&e.attrs, self.term(&e.base)?.project(Projection::Field(field.index)))
                }
                syn::Member::Named(field) => return unsupported("a named field", field),
            },
            Expr::Reference(e) => (&e.attrs, self.term(&e.expr)?.borrow(mutability(&e.mutability))),
            Expr::Assign(e) => match self.term(&e.left)? {
                left if matches!(left.kind, TermKind::Use(_) | TermKind::Project(..)) => {
                    (&e.attrs, left.store(self.term(&e.right)?))
                }
                _ => return unsupported("an assignment to something other than a place", &e.left),
            },
            Expr::Call(e) => (&e.attrs, self.call(e)?),
            Expr::Block(e) if e.label.is_none() => {
                (&e.attrs, TermKind::Block(self.block(&e.block)?).into())
            }
            Expr::If(e) => (&e.attrs, self.conditional(e)?),
            Expr::While(e) => (
                &e.attrs,
                Term::repeat(label(&e.label)?, Some(self.term(&e.cond)?), self.block(&e.body)?),
            ),
            Expr::Loop(e) => (&e.attrs, Term::repeat(label(&e.label)?, None, self.block(&e.body)?)),
            Expr::Break(e) => (
                &e.attrs,
                TermKind::Break(target(&e.label)?, self.optional(e.expr.as_deref())?).into(),
            ),
            Expr::Continue(e) => (&e.attrs, TermKind::Continue(target(&e.label)?).into()),
            Expr::Return(e) => {
                (&e.attrs, TermKind::Return(self.optional(e.expr.as_deref())?).into())
            }
            Expr::Macro(e) => return macro_call(&e.mac),
            other => return unsupported(describe(other), other),
        };
        attributes(attrs, Target::Other).map(|()| term)
    }

    fn literal(&mut self, literal: &syn::Lit, sign: &str) -> Read<Term> {
        match literal {
            syn::Lit::Bool(value) if sign.is_empty() => Ok(TermKind::Bool(value.value).into()),
            syn::Lit::Int(number) => {
                if !number.suffix().is_empty() {
                    self.note_integer_type(number.suffix(), number)?;
                }
                self.has_negative_literal |= !sign.is_empty();
                let value = format!("{sign}{}", number.base10_digits()).parse();
                value
                    .map(|value| TermKind::Int(value).into())
                    .or_else(|_| unsupported("an integer past 32 bits", number))
            }
            _ => unsupported("a literal other than an integer or bool", literal),
        }
    }

    fn unary(&mut self, unary: &syn::ExprUnary) -> Read<Term> {
        match (&unary.op, &*unary.expr) {
            (syn::UnOp::Deref(_), operand) => Ok(self.term(operand)?.project(Projection::Deref)),
            (syn::UnOp::Not(_), operand) => Ok(TermKind::Not(Box::new(self.term(operand)?)).into()),
            (syn::UnOp::Neg(_), Expr::Lit(literal)) => self.literal(&literal.lit, "-"),
            _ => unsupported("negation", unary),
        }
    }

    fn conditional(&mut self, conditional: &syn::ExprIf) -> Read<Term> {
        let (condition, then) =
            (self.term(&conditional.cond)?, self.block(&conditional.then_branch)?);
        let otherwise: Option<Box<Term>> =
            self.optional(conditional.else_branch.as_ref().map(|(_, expr)| &**expr))?;
        let otherwise: Option<Block> = otherwise.map(|otherwise| match otherwise.kind {
            TermKind::Block(block) => block,
            _ => Block { statements: Vec::new(), tail: Some(otherwise) },
        });
        Ok(Term::conditional(condition, then, otherwise))
    }

    fn call(&mut self, call: &syn::ExprCall) -> Read<Term> {
        let callee: String = match &*call.func {
            Expr::Path(callee)
                if callee.qself.is_none()
                    && callee.path.leading_colon.is_none()
                    && callee.path.segments.iter().all(|segment| segment.arguments.is_none()) =>
            {
                path_text(&callee.path)
            }
            other => return unsupported("a call of something other than a plain name", other),
        };
        let mut arguments: Vec<Term> =
            call.args.iter().map(|each| self.term(each)).collect::<Read<_>>()?;
        match (callee.as_str(), arguments.len()) {
            _ if self.function_names.contains(&callee) && callee != "main" => {
                Ok(TermKind::Call(Name::new(&callee), arguments).into())
            }
            ("Box::new", 1) => Ok(arguments.remove(0).boxed()),
            ("drop" | "std::mem::drop", 1) => {
                Ok(TermKind::Drop(Box::new(arguments.remove(0))).into())
            }
            _ => unsupported(format!("a call of `{callee}`"), &call.func),
        }
    }
}

fn macro_call<T>(invoked: &syn::Macro) -> Read<T> {
    unsupported(format!("the macro `{}!`", path_text(&invoked.path)), invoked)
}

fn operator(operator: &syn::BinOp) -> Read<Operator> {
    Ok(match operator {
        syn::BinOp::Eq(_) => Operator::Equal,
        syn::BinOp::Ne(_) => Operator::NotEqual,
        syn::BinOp::Lt(_) => Operator::Less,
        syn::BinOp::Le(_) => Operator::LessOrEqual,
        syn::BinOp::Gt(_) => Operator::Greater,
        syn::BinOp::Ge(_) => Operator::GreaterOrEqual,
        syn::BinOp::Add(_) => Operator::Add,
        syn::BinOp::Sub(_) => Operator::Subtract,
        syn::BinOp::Mul(_) => Operator::Multiply,
        other => {
            return unsupported(
                format!("the operator `{}`", other.span().source_text().unwrap_or_default()),
                other,
            );
        }
    })
}

fn describe(expr: &Expr) -> String {
    let construct: &str = match expr {
        Expr::MethodCall(call) => return format!("the method call `.{}()`", call.method),
        Expr::Match(_) => "a `match`",
        Expr::Let(_) => "`if let` or `while let`",
        Expr::ForLoop(_) => "a `for` loop",
        Expr::Closure(_) => "a closure",
        Expr::Array(_) | Expr::Repeat(_) | Expr::Index(_) => "an array or an index",
        Expr::Struct(_) => "a struct",
        Expr::Cast(_) => "a cast",
        Expr::Unsafe(_) => "an `unsafe` block",
        Expr::Block(_) => "a labelled block",
        Expr::Range(_) => "a range",
        Expr::Try(_) => "the `?` operator",
        Expr::Async(_) | Expr::Await(_) => "`async` code",
        Expr::RawAddr(_) => "a raw borrow",
        _ => "this kind of expression",
    };
    construct.to_owned()
}
