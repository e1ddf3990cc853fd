use borrowfuzz_calculus::{Fault, Outcome, run};
use borrowfuzz_syntax::fr;

macro_rules! cases {
    ($($name:ident: $text:literal => $outcome:expr;)*) => {$(
        #[test]
        fn $name() {
            assert_eq!(run(&fr::parse($text).unwrap()), $outcome);
        }
    )*};
}

fn value(text: &str) -> Outcome {
    Outcome::Value(text.to_owned())
}

cases! {
    a_write_through_a_borrow_is_seen: "{ let mut x = 0; { let mut y = &mut x; *y = 7; } x }" => value("7");
    a_box_may_be_the_result: "{ let mut x = box 3; x }" => value("box 3");
    borrowing_a_moved_variable_is_no_fault: "{ let mut x = 0; x; let mut y = &x; }" => value("()");
    a_second_let_is_no_fault: "{ let mut x = box 0; let mut x = 1; x }" => value("1");
    an_undeclared_variable: "{ x = 0; }" => Outcome::Fault(Fault::Undeclared);
    a_moved_value: "{ let mut x = 0; x; x }" => Outcome::Fault(Fault::ReadOfUndefined);
    a_dereferenced_integer: "{ let mut x = 0; *x }" => Outcome::Fault(Fault::NotAReference);
    a_block_does_not_restore_a_binding: "{ let mut x = 0; { let mut x = 1; } x }" => Outcome::Fault(Fault::UseAfterDrop);
    a_borrow_of_an_overwritten_box:
        "{ let mut x = box 0; let mut y = &*x; x = box 1; }" => Outcome::Fault(Fault::DanglingReference);
    a_dangling_result: "{ let mut x = 0; &x }" => Outcome::Fault(Fault::DanglingReference);
    a_copied_box_is_dropped_twice: "{ let mut x = box 0; let mut y = !x; }" => Outcome::Fault(Fault::DoubleDrop);
    a_copied_box_has_two_owners:
        "{ let mut x = box 0; let mut y = !x; { 0 } }" => Outcome::Fault(Fault::BrokenOwnership);
    a_box_that_owns_itself: "{ let mut x = box 0; let mut y = &mut *x; *y = x; }" => Outcome::Fault(Fault::Leak);
}
