//! From syn's items, types and patterns to the program tree.

use syn::ext::IdentExt;
use syn::spanned::Spanned;

use super::{Unsupported, span_of, unsupported};
use crate::{Block, Function, Lifetime, Mutability, Name, Pattern, Program, Type};

pub(super) type Read<T> = Result<T, Unsupported>;

const INTEGER_TYPES: [&str; 12] =
    ["i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize"];

#[derive(Default)]
pub(super) struct Reader {
    /// The tree has one integer type, which stands for whichever one the file names.
    integer_type: Option<String>,
    pub(super) has_negative_literal: bool,
    pub(super) function_names: Vec<String>,
    pub(super) depth: usize,
    pub(super) terms: usize,
}

pub(super) fn name(ident: &syn::Ident) -> Name {
    Name::new(&ident.unraw().to_string())
}

pub(super) fn mutability<T>(keyword: &Option<T>) -> Mutability {
    if keyword.is_some() { Mutability::Mutable } else { Mutability::Immutable }
}

/// What an attribute is on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Function,
    CrateOrLet,
    Other,
}

/// Lets through the attributes that cannot change a verdict, given that lints are capped.
pub(super) fn attributes(attributes: &[syn::Attribute], target: Target) -> Read<()> {
    let is_harmless = |attribute: &syn::Attribute| match (
        path_text(attribute.path()).as_str(),
        &attribute.meta,
    ) {
        ("inline", syn::Meta::Path(_)) => target == Target::Function,
        ("doc", syn::Meta::NameValue(_))
        | ("allow" | "warn" | "deny" | "expect", syn::Meta::List(_)) => target != Target::Other,
        _ => false,
    };
    match attributes.iter().find(|attribute| !is_harmless(attribute)) {
        Some(attribute) => {
            unsupported(format!("the attribute `{}`", path_text(attribute.path())), attribute)
        }
        None => Ok(()),
    }
}

/// The name of a label or of a declared lifetime, which syn lets be a keyword.
pub(super) fn quoted_name(quoted: &syn::Lifetime) -> Read<Name> {
    match syn::parse2::<syn::Ident>(proc_macro2::TokenTree::Ident(quoted.ident.clone()).into()) {
        Ok(ident) => Ok(name(&ident)),
        Err(_) => unsupported("a keyword as a label or lifetime", quoted),
    }
}

pub(super) fn path_text(path: &syn::Path) -> String {
    path.segments
        .iter()
        .map(|segment| segment.ident.to_string())
        .collect::<Vec<String>>()
        .join("::")
}

impl Reader {
    pub(super) fn file(mut self, file: &syn::File) -> Read<Program> {
        attributes(&file.attrs, Target::CrateOrLet)?;
        let functions: Vec<&syn::ItemFn> =
            file.items.iter().map(as_function).collect::<Read<_>>()?;
        for function in &functions {
            let name: String = function.sig.ident.unraw().to_string();
            if self.function_names.contains(&name) {
                return unsupported("two functions of one name", &function.sig.ident);
            }
            self.function_names.push(name);
        }
        let mut program: Program = Program::new(Block::default());
        for item in functions {
            let function: Function = self.function(item)?;
            match function.name.as_str() {
                "main"
                    if function
                        == Function::new(
                            function.name.clone(),
                            Vec::new(),
                            Type::UNIT,
                            function.body.clone(),
                        ) =>
                {
                    program.main = function.body;
                }
                "main" => return unsupported("a `main` with parameters or a result", &item.sig),
                _ => program.functions.push(function),
            }
        }
        match self.integer_type.is_some_and(|name| name.starts_with('u'))
            && self.has_negative_literal
        {
            true => unsupported("a negative literal beside an unsigned type", file),
            false => Ok(program),
        }
    }

    fn function(&mut self, item: &syn::ItemFn) -> Read<Function> {
        attributes(&item.attrs, Target::Function)?;
        let signature: &syn::Signature = &item.sig;
        let is_qualified: bool = signature.constness.is_some()
            || signature.asyncness.is_some()
            || signature.unsafety.is_some()
            || signature.abi.is_some()
            || signature.variadic.is_some();
        if is_qualified || matches!(item.vis, syn::Visibility::Restricted(_)) {
            return unsupported("a function with a qualifier", signature);
        }
        let mut parameters: Vec<(Pattern, Type)> = Vec::new();
        for input in &signature.inputs {
            let syn::FnArg::Typed(parameter) = input else {
                return unsupported("a `self` parameter", input);
            };
            attributes(&parameter.attrs, Target::Other)?;
            parameters.push((pattern(&parameter.pat)?, self.ty(&parameter.ty)?));
        }
        let result: Type = match &signature.output {
            syn::ReturnType::Default => Type::UNIT,
            syn::ReturnType::Type(_, ty) => self.ty(ty)?,
        };
        let mut function: Function =
            Function::new(name(&signature.ident), parameters, result, self.block(&item.block)?);
        function.span = span_of(signature.ident.span());
        generics(&signature.generics, &mut function)?;
        Ok(function)
    }

    pub(super) fn ty(&mut self, ty: &syn::Type) -> Read<Type> {
        self.nested(ty, |reader| match ty {
            syn::Type::Paren(inner) => reader.ty(&inner.elem),
            syn::Type::Tuple(tuple) => {
                tuple.elems.iter().map(|each| reader.ty(each)).collect::<Read<_>>().map(Type::Tuple)
            }
            syn::Type::Reference(reference) => Ok(Type::Reference(
                reference.lifetime.as_ref().map_or(Lifetime::Elided, lifetime),
                mutability(&reference.mutability),
                Box::new(reader.ty(&reference.elem)?),
            )),
            syn::Type::Path(named) if named.qself.is_none() => reader.named_type(&named.path),
            syn::Type::Infer(_) => unsupported("`_` in a type", ty),
            syn::Type::Array(_) | syn::Type::Slice(_) => unsupported("an array or slice type", ty),
            _ => unsupported("a type other than an integer, bool, tuple, box or reference", ty),
        })
    }

    fn named_type(&mut self, path: &syn::Path) -> Read<Type> {
        let text: String = path_text(path);
        let arguments = path
            .segments
            .last()
            .filter(|_| path.leading_colon.is_none())
            .map(|last| &last.arguments);
        match (text.as_str(), arguments) {
            ("bool", Some(syn::PathArguments::None)) => Ok(Type::Bool),
            (name, Some(syn::PathArguments::None)) if INTEGER_TYPES.contains(&name) => {
                self.note_integer_type(name, path).map(|()| Type::Int)
            }
            ("Box", Some(syn::PathArguments::AngleBracketed(generic)))
                if let [syn::GenericArgument::Type(content)] =
                    generic.args.iter().collect::<Vec<_>>()[..] =>
            {
                Ok(Type::Box(Box::new(self.ty(content)?)))
            }
            _ => unsupported(format!("the type `{text}`"), path),
        }
    }

    pub(super) fn note_integer_type(&mut self, name: &str, node: &impl Spanned) -> Read<()> {
        match INTEGER_TYPES.contains(&name)
            && self.integer_type.get_or_insert_with(|| name.to_owned()) == name
        {
            true => Ok(()),
            false => unsupported("more than one type of number", node),
        }
    }
}

fn as_function(item: &syn::Item) -> Read<&syn::ItemFn> {
    let construct: &str = match item {
        syn::Item::Fn(function) => return Ok(function),
        syn::Item::Struct(_) => "a struct",
        syn::Item::Enum(_) => "an enum",
        syn::Item::Impl(_) => "an impl",
        syn::Item::Trait(_) => "a trait",
        syn::Item::Use(_) => "a `use`",
        syn::Item::Const(_) | syn::Item::Static(_) => "a `const` or `static`",
        syn::Item::Macro(_) => "a macro",
        _ => "an item that is not a function",
    };
    unsupported(construct, item)
}

fn lifetime(lifetime: &syn::Lifetime) -> Lifetime {
    match name(&lifetime.ident) {
        name if name.as_str() == "_" => Lifetime::Elided,
        name if name.as_str() == "static" => Lifetime::Static,
        name => Lifetime::Named(name),
    }
}

fn generics(generics: &syn::Generics, function: &mut Function) -> Read<()> {
    function.lifetimes.clear();
    let mut bounds: Vec<(&syn::Lifetime, &syn::Lifetime)> = Vec::new();
    for parameter in &generics.params {
        let syn::GenericParam::Lifetime(declared) = parameter else {
            return unsupported("a type or const parameter", parameter);
        };
        let name: Name = quoted_name(&declared.lifetime)?;
        if function.lifetimes.contains(&name) || !declared.attrs.is_empty() {
            return unsupported("a lifetime that cannot be declared", declared);
        }
        function.lifetimes.push(name);
        bounds.extend(declared.bounds.iter().map(|shorter| (&declared.lifetime, shorter)));
    }
    for predicate in generics.where_clause.iter().flat_map(|clause| &clause.predicates) {
        let syn::WherePredicate::Lifetime(bound) = predicate else {
            return unsupported("a bound on a type", predicate);
        };
        bounds.extend(bound.bounds.iter().map(|shorter| (&bound.lifetime, shorter)));
    }
    for (longer, shorter) in bounds {
        match (lifetime(longer), lifetime(shorter)) {
            (Lifetime::Named(name), shorter) if shorter != Lifetime::Elided => {
                function.bounds.push((name, shorter))
            }
            _ => return unsupported("a bound on `'static` or `'_`", longer),
        }
    }
    Ok(())
}

pub(super) fn pattern(pattern: &syn::Pat) -> Read<Pattern> {
    match pattern {
        syn::Pat::Wild(_) => Ok(Pattern::Wildcard),
        syn::Pat::Ident(binding) if binding.by_ref.is_none() && binding.subpat.is_none() => {
            Ok(Pattern::Binding(mutability(&binding.mutability), variable(&binding.ident)?))
        }
        _ => unsupported("a pattern other than a name or `_`", pattern),
    }
}

/// The prelude has `None`, `Some`, `Ok`, `Err` and more, which are no variables.
pub(super) fn variable(ident: &syn::Ident) -> Read<Name> {
    let name: Name = name(ident);
    let is_plain: bool =
        name.as_str().is_ascii() && !name.as_str().starts_with(|c: char| c.is_ascii_uppercase());
    // The last two are keywords in some editions only.
    match is_plain && !["self", "crate", "super", "gen", "dyn"].contains(&name.as_str()) {
        true => Ok(name),
        false => unsupported(format!("the name `{name}`"), ident),
    }
}
