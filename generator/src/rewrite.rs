//! Changes to a program that cannot change whether it borrow checks.

use std::collections::HashSet;

use borrowfuzz_model::Typing;
use borrowfuzz_syntax::{
    Arm, Block, Function, Mutability, Name, Pattern, Program, Term, TermKind, Type,
};

/// It converts to a name such as `wrap-in-block`.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumString, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Rewrite {
    Annotate,
    WrapInBlock,
    AddEmptyStatement,
    Rename,
    Reorder,
    WhileAsLoop,
    IfLetAsMatch,
}

impl Rewrite {
    pub const ALL: &[Rewrite] = <Rewrite as strum::VariantArray>::VARIANTS;

    /// What it does, and why that is sound.
    pub fn reason(self) -> &'static str {
        match self {
            Rewrite::Annotate => {
                "A `let` is annotated with the type that it has. No lifetime is named, a `&mut` is left as `_` so that nothing is reborrowed, \
                 and so is what is borrowed behind a reference, so that no bound is implied."
            }
            Rewrite::WrapInBlock => {
                "A statement that declares nothing is put in a block. Its temporaries end where they did."
            }
            Rewrite::AddEmptyStatement => {
                "A `();` is added, which accesses nothing and ends no scope."
            }
            Rewrite::Rename => "Every variable is renamed, and each use refers to what it did.",
            Rewrite::Reorder => {
                "Two statements in a row change places. No chain of statements links their variables, so no loan of one can reach the other; \
                 neither jumps or loops, and the program has no destructor that could tell the order."
            }
            Rewrite::WhileAsLoop => {
                "`while c { … }` becomes `loop { if c { … } else { break; } }`, which is how the language defines it."
            }
            Rewrite::IfLetAsMatch => {
                "An `if let` statement on a variable's place becomes a `match` with a `_` arm. It has no temporaries, whose scope is all that differs."
            }
        }
    }

    /// The program with the rewrite applied at one place, for each place where it can be.
    pub fn everywhere(self, program: &Program) -> Vec<Program> {
        (0..self.sites(program)).filter_map(|site| self.at(program, site)).collect()
    }

    /// How many places there are to try.
    pub(crate) fn sites(self, program: &Program) -> usize {
        if self == Rewrite::Rename {
            1
        } else {
            program.blocks().iter().map(|block| block.terms().count()).sum()
        }
    }

    pub(crate) fn at(self, program: &Program, site: usize) -> Option<Program> {
        if self == Rewrite::Rename {
            return renamed(program);
        }
        let blocks: Vec<&Block> = program.blocks();
        let mut slots = blocks.iter().enumerate().flat_map(|(position, block)| {
            (0..block.terms().count()).map(move |index| (position, index))
        });
        let (position, index) = slots.nth(site)?;
        let statements: &[Term] = &blocks[position].statements[index..];
        let (replaced, new): (usize, Vec<Term>) = match (self, statements) {
            (Rewrite::AddEmptyStatement, _) => (0, vec![Term::unit()]),
            (Rewrite::Annotate, [statement, ..]) => (1, vec![annotated(program, statement)?]),
            (Rewrite::WrapInBlock, [statement, ..])
                if !matches!(statement.kind, TermKind::Let(_)) =>
            {
                (1, vec![TermKind::Block(Block::new(vec![statement.clone()], None)).into()])
            }
            (Rewrite::Reorder, [first, second, ..]) if are_independent(program, first, second) => {
                (2, vec![second.clone(), first.clone()])
            }
            (Rewrite::WhileAsLoop, [statement, ..]) => (1, vec![as_loop(statement)?]),
            (Rewrite::IfLetAsMatch, [statement, ..]) => (1, vec![as_match(statement)?]),
            _ => return None,
        };
        Some(program.with_block_edited(position, |block| {
            _ = block.statements.splice(index..index + replaced, new)
        }))
    }
}

fn renamed(program: &Program) -> Option<Program> {
    let is_free: bool =
        program.functions.iter().all(|function| !function.name.as_str().starts_with("renamed"));
    let mut renamed: Program = program.clone();
    renamed.rename_variables(|ordinal| Name::new(&format!("renamed{ordinal}")));
    (is_free && renamed != *program).then_some(renamed)
}

fn annotated(program: &Program, statement: &Term) -> Option<Term> {
    let TermKind::Let(declaration) = &statement.kind else { return None };
    let value: &Term = declaration
        .value
        .as_ref()
        .filter(|_| declaration.annotation.is_none() && declaration.pattern.name().is_some())?;
    let mut ty: Type = Typing::of(program)?.type_of(value)?;
    ty.walk_mut(&mut |part| match part {
        // Which integer type a file has is not kept, and a definition may imply bounds.
        Type::Reference(_, Mutability::Mutable, _) | Type::Int => *part = Type::Inferred,
        Type::Reference(_, _, referent) if !referent.lifetimes().is_empty() => {
            *part = Type::Inferred
        }
        Type::Defined(_, lifetimes) if lifetimes.len() > 1 => *part = Type::Inferred,
        _ => {}
    });
    Some(Term::bind(declaration.pattern.clone(), Some(ty), Some(value.clone())))
}

fn as_loop(statement: &Term) -> Option<Term> {
    let TermKind::Loop(repeated) = &statement.kind else { return None };
    let exit: Block = Block::new(vec![TermKind::Break(None, None).into()], None);
    let turn: Term =
        Term::conditional(repeated.condition.clone()?, repeated.body.clone(), Some(exit));
    Some(Term::repeat(repeated.label.clone(), None, Block::new(vec![turn], None)))
}

fn as_match(statement: &Term) -> Option<Term> {
    let TermKind::If(conditional) = &statement.kind else { return None };
    let TermKind::Matches(pattern, scrutinee) = &conditional.condition.kind else { return None };
    let arm =
        |pattern: Pattern, block: Block| Arm::new(pattern, None, TermKind::Block(block).into());
    let arms: Vec<Arm> = vec![
        arm((**pattern).clone(), conditional.then.clone()),
        arm(Pattern::Wildcard, conditional.otherwise.clone().unwrap_or_default()),
    ];
    (matches!(scrutinee.kind, TermKind::Use(_)) && statement.is_statement())
        .then(|| Term::matching((**scrutinee).clone(), arms))
}

/// The variables that a term uses or declares, by name, which can only link too many.
fn names(term: &Term) -> HashSet<&Name> {
    let mut names: HashSet<&Name> = HashSet::new();
    term.walk(&mut |inner| {
        names.extend(inner.place().map(|place| &place.root));
        names.extend(inner.patterns().into_iter().flat_map(Pattern::names));
    });
    names
}

fn are_independent(program: &Program, first: &Term, second: &Term) -> bool {
    let may_not_finish = |term: &Term| {
        term.contains(|inner| inner.is_jump() || matches!(inner.kind, TermKind::Loop(_)))
    };
    if may_not_finish(first)
        || may_not_finish(second)
        || program.functions.iter().any(Function::is_destructor)
    {
        return false;
    }
    // A signature may tie its parameters together, and to whatever is returned.
    let tied = program.functions.iter().map(|function| {
        let parameters = function.parameters.iter().flat_map(|(pattern, _)| pattern.names());
        let gives_result = |term: &&Term| {
            function.body.tail.as_deref().is_some_and(|tail| std::ptr::eq(tail, *term))
                || term.contains(Term::is_jump)
        };
        parameters
            .chain(function.body.terms().filter(gives_result).flat_map(names))
            .collect::<HashSet<&Name>>()
    });
    let links: Vec<HashSet<&Name>> =
        program.bodies().flat_map(Block::terms).map(names).chain(tied).collect();
    let mut reached: HashSet<&Name> = names(first);
    while let Some(link) =
        links.iter().find(|link| !link.is_disjoint(&reached) && !link.is_subset(&reached))
    {
        reached.extend(link);
    }
    first != second && reached.is_disjoint(&names(second))
}
