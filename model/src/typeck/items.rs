//! Definitions and signatures. Where rustc would refuse one, the model mostly has no opinion.

use borrowfuzz_syntax::{Definition, Fields, Function, Lifetime, Mutability, Name, Program, Type};

use super::{STATIC, Scheme, Signature};
use crate::Verdict;
use crate::types::{Defined, Types};

/// Relating definitions takes quadratic time.
const MAX_DEFINITIONS: usize = 100;
const MAX_LIFETIMES: usize = 32;

/// Enters the definitions in `types`, and returns the signature of each function and then `main`.
pub(super) fn declare(program: &Program, types: &mut Types) -> Result<Vec<Signature>, Verdict> {
    if program.definitions.len() > MAX_DEFINITIONS
        || program.definitions.iter().any(|each| each.lifetimes.len() > MAX_LIFETIMES)
    {
        return Err(Verdict::Outside(format!(
            "over {MAX_DEFINITIONS} types, or one with over {MAX_LIFETIMES} lifetimes"
        )));
    }
    let paths =
        program.functions.iter().map(|function| (function.owner_name(), function.name.as_str()));
    if has_twins(paths.chain([(None, "main")]))
        || has_twins(program.definitions.iter().map(|each| &each.name))
    {
        return Err(Verdict::outside("two items of one name"));
    }
    let outlines = program
        .definitions
        .iter()
        .map(|each| Defined::new(each.name.clone(), each.lifetimes.len(), each.is_copy));
    types.definitions = outlines.collect();
    for (index, definition) in program.definitions.iter().enumerate() {
        define(index, definition, program, types)?;
    }
    types.complete_definitions()?;
    let signatures = program.functions.iter().map(|function| Signature::new(function, types));
    signatures.chain([Ok(Signature::declaring(Vec::new()))]).collect()
}

fn has_twins<T: Ord>(items: impl Iterator<Item = T>) -> bool {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.windows(2).any(|pair| pair[0] == pair[1])
}

fn define(
    index: usize,
    definition: &Definition,
    program: &Program,
    types: &mut Types,
) -> Result<(), Verdict> {
    let ill_formed =
        || Verdict::Outside(format!("`{}`, which is not well formed", definition.name));
    let mut scope: Signature = Signature::declaring(definition.lifetimes.clone());
    let own: Type = Type::Defined(
        definition.name.clone(),
        definition.lifetimes.iter().cloned().map(Lifetime::Named).collect(),
    );
    scope.own = Some(scope.closed(&own, definition.span, types)?);
    scope.add_bounds(&definition.bounds, definition.span)?;
    if definition.variants.is_empty() || scope.bounds.iter().any(|(_, shorter)| *shorter == STATIC)
    {
        return Err(Verdict::outside("an enum with no variants, or a type with a `'static` bound"));
    } else if has_twins(definition.variants.iter().map(|(name, _)| name)) {
        return Err(ill_formed());
    }
    let mut variants: Vec<(Option<Name>, Fields<Scheme>)> = Vec::new();
    for (name, written) in &definition.variants {
        let schemes: Vec<Scheme> = written
            .iter()
            .map(|ty| scope.closed(ty, definition.span, types))
            .collect::<Result<_, _>>()?;
        if schemes.iter().any(|scheme| scheme.lifetimes.contains(&None))
            || has_twins((0..).map_while(|at| written.name(at)))
        {
            return Err(ill_formed());
        }
        variants.push((name.clone(), written.map(|position, _| schemes[position].clone())));
    }
    let defined: &mut Defined = &mut types.definitions[index];
    defined.variants = variants;
    defined.data.bounds = scope
        .bounds
        .iter()
        .map(|(longer, shorter)| (*longer as u8 - 1, *shorter as u8 - 1))
        .collect();
    let drops_it = |function: &Function| {
        function.is_destructor() && function.owner_name() == Some(&definition.name)
    };
    defined.destructor = program.functions.iter().position(drops_it);
    let mut destructors = program.functions.iter().filter(|function| drops_it(function));
    if destructors.all(|each| is_plain_destructor(each, definition)) {
        Ok(())
    } else {
        Err(Verdict::outside("a `Drop` impl of an unusual form"))
    }
}

/// `fn drop(&mut self)`, for every instance of the type.
fn is_plain_destructor(function: &Function, definition: &Definition) -> bool {
    let Some(owner) = &function.owner else { return false };
    let arguments: Vec<&Lifetime> = owner.ty.lifetimes();
    let names = arguments
        .iter()
        .filter_map(|each| if let Lifetime::Named(name) = each { Some(name) } else { None });
    let repeats_bounds: bool =
        owner.bounds == definition.bounds && names.clone().eq(&definition.lifetimes);
    function.name.as_str() == "drop"
        && function.receiver() == Some(&Type::reference(Mutability::Mutable, Type::Own))
        && (function.parameters.len(), function.lifetimes.len(), &function.result)
            == (1, 0, &Type::UNIT)
        && !arguments.contains(&&Lifetime::Static)
        && !has_twins(names)
        && (owner.bounds.is_empty() || repeats_bounds)
}
