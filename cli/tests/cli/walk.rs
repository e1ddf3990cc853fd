//! The manual's walk from a campaign to a draft, command by command.

use borrowfuzz_testkit::has_containers;

use crate::sandbox::Sandbox;

const PAGE: &str = include_str!("../../../docs/triage.md");

#[test]
fn the_commands_print_what_the_manual_shows() {
    if !has_containers() {
        return;
    }
    let (sandbox, mut commands) = (Sandbox::new(), Vec::new());
    for block in PAGE.split("````console").skip(1) {
        for step in block.split_once("````").unwrap().0.split("\n$ ").skip(1) {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let printed = sandbox.shell(command);
            let mut rest = printed.as_str();
            // A `…` stands for what is left out or differs from run to run.
            for part in shown.split(['\n', '…']).map(str::trim).filter(|part| !part.is_empty()) {
                rest = rest
                    .split_once(part)
                    .unwrap_or_else(|| panic!("{command}: no `{part}` in\n{printed}"))
                    .1;
            }
            commands.extend(
                command.strip_prefix("borrowfuzz ").and_then(|rest| rest.split(' ').next()),
            );
        }
    }
    assert_eq!(commands[..6], ["run", "list", "show", "reduce", "bisect", "issue"]);
}
