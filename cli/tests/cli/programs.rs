//! Programs with a finding, for several tests.

pub(crate) const BOTH_CHECKERS: &str = "--compiler host --compiler host,borrowck=polonius";

/// NLL rejects it, and Polonius accepts it.
pub(crate) const CONDITIONAL_RETURN: &str =
    "fn f(p: &mut i32) -> &mut i32 { let q = &mut *p; if *q < 0 { return q; } p }";

/// rustc 1.95 accepts it, and it reads through a null pointer.
pub(crate) const REPOINTING_GUARD: &str = "fn main() {
    let mut a = (Some(Box::new(7)), false);
    let mut b = (None, false);
    let mut p = &mut a;
    match p.0 {
        None => {}
        _ if { p.1 = true; p = &mut b; !true } => {}
        Some(ref held) => { let _copy = **held; }
    }
}";

/// rustc 1.63 rejects it, and later versions accept it.
pub(crate) const UNREAD_SCRUTINEE: &str = "fn main() { let x: bool; match x { _ => {} } }";

/// What would end or start something in HTML, Markdown, CSV or a shell.
pub(crate) const HOSTILE: &str =
    "=1+1,</script><img src=x onerror=document.title='run'>```\"$(touch run)`touch run`'";

/// `program` with 60 statements that have nothing to do with it.
pub(crate) fn buried(program: &str) -> String {
    let unrelated = |n| {
        format!(
            "let mut v{n} = ({n}, Box::new(1)); let r{n} = &mut v{n}; *r{n}.1 += 1; while v{n}.0 < 3 {{ v{n}.0 += 1; }}\n"
        )
    };
    program.replacen('{', &format!("{{ {}", (0..12).map(unrelated).collect::<String>()), 1)
}
