//! Terms of type `bool`.

use borrowfuzz_syntax::{Mutability, Operator, Term, TermKind, Type};

use super::choices::when;
use super::expressions::Site;
use super::places::Purpose;
use super::{Builder, Feature};

#[derive(Clone, Copy)]
enum Form {
    Literal,
    Comparison(Operator),
    Not,
    Lazy,
}

impl Builder<'_> {
    pub(super) fn condition(&mut self) -> Term {
        match self.place_for(Purpose::Use, &|found| *found == Type::Bool) {
            Some((flag, _)) if self.chance(60) => flag,
            _ => self.built_condition(Site::EXACT.deeper()),
        }
    }

    /// A condition that mostly has side effects.
    pub(super) fn busy_condition(&mut self, site: Site) -> Term {
        match self.weighted(&[
            (3, None),
            (5, Some(false)),
            (self.weight(Feature::LazyOperators, 3), Some(true)),
        ]) {
            None => self.condition(),
            Some(false) => {
                TermKind::Block(self.busy_block(&Type::Bool, Site { room: 0, ..site })).into()
            }
            Some(true) => self.lazy(site),
        }
    }

    pub(super) fn built_condition(&mut self, site: Site) -> Term {
        let nested =
            |feature: Feature, weight: u32| when(site.room > 0, self.weight(feature, weight));
        let forms: [(u32, Form); 6] = [
            (3, Form::Literal),
            (nested(Feature::Comparisons, 10), Form::Comparison(Operator::Less)),
            (nested(Feature::Comparisons, 5), Form::Comparison(Operator::Equal)),
            (nested(Feature::Comparisons, 2), Form::Comparison(Operator::NotEqual)),
            (nested(Feature::LazyOperators, 1), Form::Not),
            (nested(Feature::LazyOperators, 4), Form::Lazy),
        ];
        match self.weighted(&forms) {
            Form::Literal => TermKind::Bool(self.chance(50)).into(),
            Form::Comparison(operator) => self.comparison(operator, site.deeper().exact()),
            Form::Not => TermKind::Not(Box::new(self.built_condition(site.exact()))).into(),
            Form::Lazy => self.lazy(site),
        }
    }

    fn comparison(&mut self, operator: Operator, site: Site) -> Term {
        let has_equality =
            |ty: &Type| !ty.contains(&|part| matches!(part, Type::Array(..) | Type::Defined(..)));
        let ty: Type = operator
            .is_equality()
            .then(|| self.related_type())
            .filter(has_equality)
            .unwrap_or(Type::Int);
        Term::binary(
            operator,
            self.borrowed(Mutability::Immutable, &ty, site),
            self.borrowed(Mutability::Immutable, &ty, site),
        )
    }

    fn lazy(&mut self, site: Site) -> Term {
        let first: Term = self.lazy_operand(site.deeper());
        self.continued_lazily(first, site)
    }

    pub(super) fn continued_lazily(&mut self, first: Term, site: Site) -> Term {
        let operator: Operator = if self.chance(50) { Operator::Or } else { Operator::And };
        let second: Term = if self.chance_with(Feature::Jumps, 35) {
            self.jump()
        } else {
            self.lazy_operand(site.deeper())
        };
        Term::binary(operator, first, second)
    }

    fn lazy_operand(&mut self, site: Site) -> Term {
        if self.chance(45) {
            TermKind::Block(self.busy_block(&Type::Bool, site)).into()
        } else {
            self.term(&Type::Bool, site)
        }
    }
}
