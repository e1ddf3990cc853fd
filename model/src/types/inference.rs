//! Unification.

use smallvec::SmallVec;

use super::{Kind, MAX_TYPE_SIZE, Ty, Types};

/// What an attempt has inferred, so that it can be undone, and how much further it may look.
struct Attempt {
    inferred: SmallVec<[(Ty, Kind); 4]>,
    steps_left: usize,
}

impl Types {
    pub(crate) fn unknown(&mut self) -> Ty {
        self.add(Kind::Unknown)
    }

    pub(crate) fn is_unknown(&self, ty: Ty) -> bool {
        matches!(self.kind(ty), Kind::Unknown)
    }

    /// Makes two types the same, or else changes nothing.
    pub(crate) fn unify(&mut self, left: Ty, right: Ty) -> bool {
        self.attempt(left, right, true)
    }

    pub(crate) fn can_unify(&mut self, left: Ty, right: Ty) -> bool {
        self.attempt(left, right, false)
    }

    fn attempt(&mut self, left: Ty, right: Ty, keeps: bool) -> bool {
        let mut attempt: Attempt =
            Attempt { inferred: SmallVec::new(), steps_left: 4 * MAX_TYPE_SIZE };
        let is_same: bool = self.equate(left, right, &mut attempt);
        self.has_overflowed |= attempt.steps_left == 0;
        if !(is_same && keeps) {
            attempt
                .inferred
                .into_iter()
                .for_each(|(ty, before)| self.kinds[ty.0 as usize] = before);
        }
        is_same
    }

    fn equate(&mut self, left: Ty, right: Ty, attempt: &mut Attempt) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        let has_same_form: bool = match (self.kind(left), self.kind(right)) {
            _ if left == right => return true,
            // The later one gives way, which keeps chains short.
            (Kind::Unknown, Kind::Unknown) | (Kind::UnknownInteger, Kind::UnknownInteger) => {
                return self.infer(Ty(left.0.max(right.0)), Ty(left.0.min(right.0)), attempt);
            }
            (Kind::Unknown, _) | (Kind::UnknownInteger, Kind::Int | Kind::Size) => {
                return self.infer(left, right, attempt);
            }
            (_, Kind::Unknown) | (Kind::Int | Kind::Size, Kind::UnknownInteger) => {
                return self.infer(right, left, attempt);
            }
            (Kind::Tuple(left), Kind::Tuple(right)) => left.len() == right.len(),
            (Kind::Box(_), Kind::Box(_)) | (Kind::Option(_), Kind::Option(_)) => true,
            (Kind::Reference(left, _), Kind::Reference(right, _)) => left == right,
            (Kind::Array(_, left), Kind::Array(_, right)) => left == right,
            (Kind::Defined(left), Kind::Defined(right)) => left == right,
            _ => false,
        };
        has_same_form
            && attempt.step()
            && (0..self.kind(left).components().len()).all(|index| {
                self.equate(
                    self.kind(left).components()[index],
                    self.kind(right).components()[index],
                    attempt,
                )
            })
    }

    fn infer(&mut self, unknown: Ty, ty: Ty, attempt: &mut Attempt) -> bool {
        let is_finite: bool = self.is_free_of(ty, unknown, attempt);
        if is_finite {
            attempt.inferred.push((
                unknown,
                std::mem::replace(&mut self.kinds[unknown.0 as usize], Kind::Same(ty)),
            ));
        }
        is_finite
    }

    fn is_free_of(&self, ty: Ty, unknown: Ty, attempt: &mut Attempt) -> bool {
        self.resolve(ty) != unknown
            && attempt.step()
            && self
                .kind(ty)
                .components()
                .iter()
                .all(|inner| self.is_free_of(*inner, unknown, attempt))
    }
}

impl Attempt {
    fn step(&mut self) -> bool {
        self.steps_left = self.steps_left.saturating_sub(1);
        self.steps_left > 0
    }
}
