//! Moving a variable's value into a tuple or behind a pointer. The program does what it did, but
//! through longer paths, and a checker's mistakes often depend on the path.

use borrowfuzz_syntax::{
    Block, Mutability, Name, Pattern, Program, Projection, Term, TermKind, Type,
};

use super::Builder;

const MAX_LAYERS: usize = 3;

#[derive(Clone, Copy)]
enum Layer {
    Box,
    /// The value is this one of two elements.
    Tuple(u32),
    Reference,
}

impl Layer {
    fn around_value(self, value: Term) -> Term {
        match self {
            Layer::Box => value.boxed(),
            Layer::Tuple(index) => {
                TermKind::Tuple(beside(value, TermKind::Int(0).into(), index)).into()
            }
            Layer::Reference if value.is_place() => {
                Term::from(TermKind::Block(Block::new(Vec::new(), Some(value))))
                    .borrow(Mutability::Mutable)
            }
            Layer::Reference => value.borrow(Mutability::Mutable),
        }
    }

    fn around_type(self, ty: Type) -> Type {
        match self {
            Layer::Box => Type::Box(Box::new(ty)),
            Layer::Tuple(index) => Type::Tuple(beside(ty, Type::Int, index)),
            Layer::Reference => Type::reference(Mutability::Mutable, ty),
        }
    }

    fn projection(self) -> Projection {
        if let Layer::Tuple(index) = self { Projection::Field(index) } else { Projection::Deref }
    }
}

fn beside<T>(value: T, filler: T, index: u32) -> Vec<T> {
    if index == 0 { vec![value, filler] } else { vec![filler, value] }
}

impl Builder<'_> {
    /// Relocates the variable in focus, if only one `let` of the `body`-th body declares its name.
    pub(super) fn relocated(&mut self, program: &Program, body: usize) -> Option<Program> {
        let (name, mut relocated) =
            (self.variables.get(self.focus?)?.name.clone(), program.clone());
        let block: &mut Block = relocated.bodies_mut().nth(body)?;
        let mut declaring: Vec<&Pattern> = Vec::new();
        block.terms().for_each(|each| {
            each.walk(&mut |term| {
                declaring
                    .extend(term.patterns().into_iter().filter(|it| it.names().contains(&&name)))
            })
        });
        if !matches!(declaring[..], [Pattern::Binding(..)]) {
            return None;
        }
        let replaces: bool = self.chance(70);
        for _ in 0..1 + self.below(MAX_LAYERS) {
            let layer: Layer = self.weighted(&[
                (2, Layer::Tuple(0)),
                (2, Layer::Tuple(1)),
                (2, Layer::Box),
                (3, Layer::Reference),
            ]);
            let mut spares: Vec<Term> = Vec::new();
            block.terms_mut().for_each(|each| {
                each.walk_mut(&mut |term| self.relocate(term, &name, layer, replaces, &mut spares))
            });
            block.statements.splice(0..0, spares);
        }
        Some(relocated)
    }

    /// An assignment to the variable either `replaces` the new whole, or goes to the old value.
    /// A reference is repointed at a variable of its own, whose `let` is added to `spares`.
    fn relocate(
        &mut self,
        term: &mut Term,
        name: &Name,
        layer: Layer,
        replaces: bool,
        spares: &mut Vec<Term>,
    ) {
        let wrap =
            |value: &mut Term| *value = layer.around_value(std::mem::replace(value, Term::unit()));
        let is_whole: bool = replaces
            && term.place().is_some_and(|place| place.root == *name && place.path.is_empty());
        match (&mut term.kind, layer) {
            (TermKind::Let(declaration), _) if declaration.pattern.name() == Some(name) => {
                declaration.value.iter_mut().for_each(wrap);
                declaration.annotation =
                    declaration.annotation.take().map(|ty| layer.around_type(ty));
            }
            (TermKind::Assign(_, value), Layer::Box | Layer::Tuple(_)) if is_whole => wrap(value),
            (TermKind::Assign(_, value), Layer::Reference)
                if is_whole && !value.contains(|part| part.place().is_some() || part.is_jump()) =>
            {
                let spare: Name = self.fresh_name();
                let borrow: Term = Term::variable(spare.clone()).borrow(Mutability::Mutable);
                spares.push(Term::declare(spare, std::mem::replace(value, borrow)));
            }
            _ => term
                .place_mut()
                .into_iter()
                .filter(|place| place.root == *name)
                .for_each(|place| place.path.insert(0, layer.projection())),
        }
    }
}
