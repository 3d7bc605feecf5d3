//! Limits, and what the machine may do to a command.

use std::io;

use crate::folder::{Folder, Ran};
use crate::{HEATER, edited};

/// Each command that writes a file, without the file's name.
const WRITERS: [&str; 6] = [
    "synth p.ron -o",
    "simulate p.mtc --from x=5 -o",
    "export p.mtc --format csv -o",
    "export p.mtc --format c -o",
    "export p.ron --format slugs -o",
    "report p.mtc -o",
];

/// Runs a command whose standard output nobody reads any more.
fn unread(folder: &Folder, arguments: &str) -> Ran {
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    Ran::of(folder.shell(&format!("modetarget {arguments}")).stdout(writer))
}

#[test]
fn a_closed_pipe_is_no_fault_and_keeps_the_verdict() {
    let folder = Folder::with_controller();
    let printers =
        ["--help", "new --list", "completions zsh", "check p.ron", "synth p.ron", "verify p.mtc"];
    for arguments in printers {
        assert_eq!(unread(&folder, arguments).ends(0).stderr, "");
    }
    for writer in WRITERS {
        assert!(!unread(&folder, &format!("{writer} -")).ends(0).stderr.contains("error"));
    }
    unread(&folder, "synth p.ron --set gust=5 --json 2>&1").ends(1);
    unread(&folder, "synth missing.ron 2>&1").ends(2);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let folder = Folder::with_controller();
    for writer in WRITERS {
        folder
            .run(&format!("modetarget {writer} /dev/full"))
            .refuses("cannot write /dev/full: No space");
    }
    folder.run("modetarget check p.ron >/dev/full").refuses("cannot write to standard output");
}

#[test]
fn a_write_that_fails_half_way_leaves_the_earlier_file() {
    let folder = Folder::with(&format!("// {}\n{HEATER}", "padding ".repeat(200)));
    folder.run("modetarget synth p.ron; echo earlier >out").ends(0);
    for writer in WRITERS {
        // No file may grow past 1 KiB, as if the disk filled up there.
        let line = format!("trap '' XFSZ; ulimit -f 1; modetarget {writer} out");
        folder.run(&line).refuses("cannot write out");
        assert_eq!(folder.text("out"), "earlier\n");
        assert_eq!(folder.files(), ["out", "p.mtc", "p.ron"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_or_a_kill_during_a_write_leaves_the_earlier_file() {
    use std::os::unix::process::ExitStatusExt;
    use std::{fs, thread, time::Duration};

    let folder = Folder::with(
        r#"(states: [(name: "x", range: (0, 1), cells: 8000), (name: "y", range: (0, 1), cells: 4000)],
            dynamics: Ode({"x": "0", "y": "0"}), sampling_time: 1)"#,
    );
    folder.run("modetarget synth p.ron; echo earlier >out").ends(0);
    let table_bytes = folder.bytes("p.mtc").len() as u64;
    for (signal, number) in [("INT", 2), ("TERM", 15), ("KILL", 9)] {
        // A test that runs in the background would pass on an ignored Ctrl-C.
        let export = "exec env --default-signal modetarget export p.mtc --format csv -o out";
        let mut child = folder.shell(export).spawn().unwrap();
        let descriptors = format!("/proc/{}/fd", child.id());
        let is_draft = |file: fs::DirEntry| {
            fs::read_link(file.path()).is_ok_and(|target| target.starts_with(folder.path("")))
                && fs::metadata(file.path()).is_ok_and(|draft| draft.len() > table_bytes)
        };
        while !fs::read_dir(&descriptors).unwrap().flatten().any(is_draft) {
            assert_eq!(child.try_wait().unwrap(), None, "it ended before it could be stopped");
            thread::sleep(Duration::from_millis(2));
        }
        folder.run(&format!("kill -{signal} {}", child.id())).ends(0);
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(folder.text("out"), "earlier\n");
        assert_eq!(folder.files(), ["out", "p.mtc", "p.ron"]);
    }
}

#[test]
fn an_output_never_overwrites_the_input() {
    let folder = Folder::with_controller();
    folder.write("s.ron", "Scenario(events: [])");
    let inputs = || ["p.ron", "p.mtc", "s.ron"].map(|name| folder.bytes(name));
    let before = inputs();
    let scripted = ("simulate p.mtc --from x=5 --scenario s.ron -o", "s.ron");
    let writers = WRITERS.map(|writer| (writer, writer.split(' ').nth(1).unwrap()));
    for (writer, input) in writers.into_iter().chain([scripted]) {
        folder.run(&format!("ln -sf {input} soft; ln -f {input} hard; ln -sfn . here")).ends(0);
        for output in [input, &format!("here/./{input}"), "soft", "hard", &format!("- >>{input}")] {
            folder
                .run(&format!("modetarget {writer} {output}"))
                .refuses("would overwrite the input");
        }
    }
    folder.run("cp p.ron q.mtc; modetarget synth q.mtc").refuses("would overwrite the input");
    let in_parts = "ln -s p.mtc t.high.scs; modetarget export p.mtc --format scots -o t.scs";
    folder.run(in_parts).refuses("t.high.scs would overwrite the input");
    folder.run("modetarget synth p.ron -o s.ron").refuses("never replaced");
    assert!(inputs() == before);
}

#[test]
fn a_damaged_or_newer_controller_file_gets_its_own_error() {
    let folder = Folder::with_controller();
    let good = folder.bytes("p.mtc");
    let with_byte = |at: usize, byte: u8| [&good[..at], &[byte], &good[at + 1..]].concat();
    for (bytes, passage) in [
        (good[..good.len() / 2].to_vec(), "truncated"),
        (Vec::new(), "truncated"),
        (with_byte(good.len() - 20, !good[good.len() - 20]), "corrupted"),
        (with_byte(8, 200), "version 200, which is newer"),
        (with_byte(0, b'M'), "not a controller file"),
    ] {
        folder.write("bad.mtc", bytes);
        for command in ["verify", "simulate --from x=5", "export --format csv -o o", "report -o o"]
        {
            folder
                .run(&format!("modetarget {command} bad.mtc"))
                .refuses("bad.mtc: ")
                .tells(passage);
        }
    }
    assert_eq!(folder.files(), ["bad.mtc", "p.mtc", "p.ron"]);
}

#[test]
fn a_grid_that_cannot_fit_is_refused_with_what_it_needs() {
    let folder = Folder::empty();
    for command in ["check", "synth", "report -o r.html"] {
        let line = format!(r#"modetarget {command} "$CONFIGS/vehicle.ron" --set eta=0.0005"#);
        folder.run(&line).refuses("vehicle.ron: ").tells("cells and needs about").tells("TiB");
    }
    assert!(folder.files().is_empty());

    let folder = Folder::with(&edited(HEATER, "cells: 100", "cells: 1e15"));
    folder.run("modetarget check p.ron").refuses("p.ron:3:");
}

#[test]
fn no_name_steers_the_terminal() {
    let name = "\u{1b}[2J\u{9b}";
    let problem = HEATER
        .replace(r#""x""#, &format!("{name:?}"))
        .replace("<= x <=", &format!("<= `{name}` <="));
    let folder = Folder::with(&problem);
    let simulate = format!("simulate p.mtc --from '{name}=5' --steps 0");
    for command in ["check p.ron", "synth p.ron --set power=6", "synth p.ron", &simulate] {
        let printed = folder.run(&format!("modetarget {command} 2>&1")).stdout;
        assert_eq!(printed.contains("[2J"), command != "synth p.ron", "{printed}");
        assert!(!printed.contains(['\u{1b}', '\u{9b}']), "{printed:?}");
    }
    let json = folder.run(&format!("modetarget synth p.ron --json -o '{name}'")).ends(0).json();
    assert_eq!(json["output"], name);
}

#[test]
fn the_number_of_threads_is_a_small_positive_number() {
    let folder = Folder::with(HEATER);
    for threads in ["0", "-1", "1.5", "many", "1025", "99999999999999999999"] {
        folder.run(&format!("modetarget synth p.ron --threads {threads}")).refuses("--threads");
    }
    assert_eq!(folder.files(), ["p.ron"]);
    folder.run("modetarget synth p.ron --threads 7").ends(0);
}
