//! The exports that other programs read: CSV, dtControl, NumPy and SCOTS.

use std::fs::{self, File};
use std::io::Read;
use std::sync::Mutex;

use modetarget_controller::{Controller, Entry, ExportOptions, Format};

use crate::tables::{AWKWARD, NAMED, PATROL, PLAIN, REACH, REGIONS};
use crate::tables::{apply, export, listed, parse, random};

const OUT: Entry = Entry::Outside;

fn text(controller: &Controller, format: Format) -> String {
    let (_directory, exported) = export(controller, format, "out");
    fs::read_to_string(&exported.files[0]).unwrap()
}

fn patrol() -> Controller {
    let advance = |choice| Entry::Apply { choice, advance: true };
    listed(PATROL, [advance(2), apply(1), apply(0), advance(1), OUT, apply(0)])
}

/// The header and the items of one array.
fn array(controller: &Controller, name: &str) -> (String, Vec<u8>) {
    let (_directory, exported) = export(controller, Format::Npz, "out.npz");
    let mut archive = zip::ZipArchive::new(File::open(&exported.files[0]).unwrap()).unwrap();
    let mut bytes = Vec::new();
    archive.by_name(&format!("{name}.npy")).unwrap().read_to_end(&mut bytes).unwrap();
    let items = bytes.split_off(10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]])));
    assert!(bytes.starts_with(b"\x93NUMPY\x01\x00") && bytes.len() % 64 == 0);
    (String::from_utf8_lossy(&bytes[10..]).trim_end().to_owned(), items)
}

#[test]
fn csv_has_the_columns_that_each_problem_calls_for() {
    let csv = |problem, entries: &[Entry]| text(&listed(problem, entries.to_vec()), Format::Csv);
    assert_eq!(
        csv(PLAIN, &[apply(0), apply(5), OUT, OUT, OUT, apply(2)]),
        "x,y,u,v\n-0.1,1,-1,0\n0,1,0.5,6\n0.1,2,-1,2\n"
    );
    assert_eq!(csv(NAMED, &[apply(0), OUT, OUT, apply(1)]), "mode,x,u\nday,0,3\nnight,1,4\n");
    let signal = NAMED.replace(r#"automaton: (locations: ["day", "night"], edges: []),"#, "");
    assert_eq!(csv(&signal, &[apply(0)]), "mode,x,u\nnight,0,3\n");
    assert_eq!(
        csv(REGIONS, &[OUT, apply(0), OUT, OUT, OUT, OUT, apply(1)]),
        "location,mode,x,u\nday,,1,3\nnight,low,0,4\n"
    );
    let reach = PLAIN.replace("dynamics", r#"goal: Reach("x > 0"), dynamics"#);
    assert_eq!(csv(&reach, &[Entry::Goal, apply(1)]), "x,y,u,v\n-0.1,1,,\n0,1,0.5,0\n");
    assert_eq!(
        text(&patrol(), Format::Csv),
        "location,memory,x,u,next_memory\n\
         day,0,0,5,1\nday,0,1,4,0\nday,1,0,3,1\nday,1,1,4,0\nnight,0,1,3,0\n"
    );
}

#[test]
fn csv_has_one_row_for_each_winning_state_and_agrees_with_the_look_up() {
    let long_axis = PLAIN.replace("step: 0.1", "step: 0.000003");
    for problem in [REACH, &long_axis] {
        let controller = random(problem, 3, 3);
        let (csv, axes) = (text(&controller, Format::Csv), controller.problem.axes.len());
        assert_eq!(csv.lines().count() as u64, 1 + controller.winning());
        for row in csv.lines().skip(1) {
            let numbers: Vec<f64> = row.split(',').filter_map(|field| field.parse().ok()).collect();
            let inputs = match controller.look_up(controller.sheets[0].context, 0, &numbers[..axes])
            {
                Entry::Outside => panic!("{row} is outside"),
                Entry::Goal => Vec::new(),
                Entry::Apply { choice, .. } => controller.problem.input_values(choice),
            };
            assert_eq!(numbers[axes..], inputs);
        }
    }
}

#[test]
fn names_stay_text_in_csv() {
    let csv = text(&listed(AWKWARD, std::iter::repeat(apply(0))), Format::Csv);
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    assert_eq!(reader.headers().unwrap(), vec!["location", "mode", "θ", "int", "'=1+1", "a,\"b\""]);
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    let locations: Vec<_> = rows.iter().step_by(4).map(|row| &row[0]).collect();
    assert_eq!(locations, parse(AWKWARD).automaton.locations);
    assert_eq!(&rows[2][1], "'@no mode");
}

#[test]
fn dtcontrol_has_only_numbers_and_no_goal_cells() {
    assert_eq!(
        text(&patrol(), Format::DtControl),
        "#NON-PERMISSIVE\n#BEGIN 3 2\n0,0,0,5,1\n0,0,1,4,0\n0,1,0,3,1\n0,1,1,4,0\n1,0,1,3,0\n"
    );
    assert_eq!(
        text(&listed(REGIONS, [apply(0), OUT, apply(1)]), Format::DtControl),
        "#NON-PERMISSIVE\n#BEGIN 3 1\n0,-1,0,3\n0,0,0,4\n"
    );
    assert_eq!(text(&listed(REACH, [Entry::Goal]), Format::DtControl).lines().count(), 2);
}

#[test]
fn npz_holds_dense_arrays_with_the_last_axis_fastest() {
    let reach = PLAIN.replace("dynamics", r#"goal: Reach("x > 0"), dynamics"#);
    let controller = listed(&reach, [apply(0), apply(5), OUT, Entry::Goal, OUT, apply(2)]);
    let (header, items) = array(&controller, "choice");
    assert_eq!(header, "{'descr': '<i1', 'fortran_order': False, 'shape': (1,3,2,)}");
    assert_eq!(items, [0_i8, -2, 5, -1, -1, 2].map(i8::cast_unsigned));
    assert_eq!(array(&controller, "borders_1").1, [0.5, 1.5, 2.5].map(f64::to_le_bytes).concat());
    assert_eq!(array(&controller, "inputs").1[80..], [0.5, 6.0].map(f64::to_le_bytes).concat());

    assert_eq!(array(&patrol(), "next_memory").1, [1, 0, 1, 0, 255, 0, 255, 255]);
    assert_eq!(array(&patrol(), "location").1, [0, 0, 1, 1].map(i32::to_le_bytes).concat());

    let wide =
        listed(&PATROL.replace("values: [3, 4, 5]", "range: (0, 128), step: 1"), [apply(128)]);
    assert!(array(&wide, "choice").0.contains("<i2"));
    assert_eq!(array(&wide, "choice").1[..4], [128, 0, 255, 255]);

    let (header, items) = array(&listed(AWKWARD, []), "state_names");
    assert!(header.contains("<U3"));
    let expected: Vec<_> = "θ\0\0int".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    assert_eq!(items, expected);
}

#[test]
fn scots_numbers_states_and_inputs_on_its_own_lattices() {
    let grid = |title: &str, vectors: [&str; 3]| {
        let mut text = format!("#SCOTS:{title}\n#TYPE:UNIFORMGRID\n#MEMBER:DIM\n2\n");
        for (name, values) in ["ETA", "LOWER_LEFT", "UPPER_RIGHT"].iter().zip(vectors) {
            text += &format!("#VECTOR:{name}\n#BEGIN:2\n{}\n#END\n", values.replace(' ', "\n"));
        }
        text
    };
    let expected = [
        "#SCOTS:v0.2\n#TYPE:STATICCONTROLLER\n",
        &grid("STATE_SPACE", ["0.1 1", "-0.1 1", "0.1 2"]),
        &grid("INPUT_SPACE", ["0.5 2", "-1 0", "0.5 6"]),
        "#TYPE:WINNINGDOMAIN\n#MATRIX:DATA\n#BEGIN:6 16\n0 0\n1 15\n5 4\n#END\n",
    ];
    let controller = listed(PLAIN, [apply(0), apply(5), OUT, OUT, OUT, apply(2)]);
    assert_eq!(text(&controller, Format::Scots), expected.concat());
}

#[test]
fn scots_finds_the_step_of_an_input() {
    let lists = ["[1000.1, 1000.2]", "[-0.9, -0.6, 0.9]", "[1, 3]", "[-1, 1]", "[-7]", "[0]"];
    for (values, expected) in lists.into_iter().zip([0.1, 0.3, 1.0, 1.0, 7.0, 1.0]) {
        let scs = text(&listed(&PLAIN.replace("[-1, 0.5]", values), []), Format::Scots);
        let step = scs.rsplit("ETA\n").next().unwrap().lines().nth(1).unwrap();
        assert_eq!(step.parse(), Ok(expected), "{values}");
    }
}

#[test]
fn scots_takes_one_file_for_each_sheet() {
    let names = |problem| {
        let (_directory, exported) = export(&listed(problem, []), Format::Scots, "c.scs");
        assert!(exported.files.iter().all(|file| file.is_file()));
        let names: Vec<_> = exported.files.iter().map(|file| file.file_name().unwrap()).collect();
        names.join(" ".as_ref()).into_string().unwrap()
    };
    assert_eq!(names(NAMED), "c.day.scs c.night.scs");
    assert_eq!(names(PATROL), "c.day.0.scs c.day.1.scs c.night.0.scs c.night.1.scs");
    assert!(names(AWKWARD).starts_with("c.script.no-mode.scs c.script.no_mode.scs c.self.no-m"));

    let (_directory, exported) = export(&patrol(), Format::Scots, "c.scs");
    let first = fs::read_to_string(&exported.files[0]).unwrap();
    assert!(first.ends_with("#BEGIN:2 6\n0 5\n1 1\n#END\n"), "the next memory is an input");
}

#[test]
fn scots_refuses_what_it_cannot_hold_and_writes_nothing() {
    let directory = tempfile::tempdir().unwrap();
    for (problem, name, expected) in [
        (REACH, "c.scs", "state \"level\""),
        (&PLAIN.replace("[-1, 0.5]", r#"[1, "pi"]"#), "c.scs", "those of \"u\""),
        (&PLAIN.replace("[-1, 0.5]", "[0, 1, 1e9]"), "c.scs", "32 bits"),
        (NAMED, "c", "one file for each mode"),
    ] {
        let path = directory.path().join(name);
        let error =
            listed(problem, []).export(Format::Scots, path, &Default::default()).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 0);
}

#[test]
fn no_export_depends_on_the_layout_in_memory() {
    let [a, b] = [0, 1].map(|first| {
        let mut layouts = (0..).map(|layout| random(PLAIN, 5, layout));
        layouts.find(|controller| controller.grid.row_axis() == first).unwrap()
    });
    for &format in Format::ALL {
        let bytes = |controller| {
            let (_directory, exported) = export(controller, format, "out.x");
            fs::read(&exported.files[0]).unwrap()
        };
        assert_eq!(bytes(&a), bytes(&b), "{format}");
    }
}

#[test]
fn progress_ends_at_the_number_of_game_states() {
    let directory = tempfile::tempdir().unwrap();
    let controller = random(PATROL, 1, 1);
    for &format in Format::ALL {
        let reports = Mutex::new(Vec::new());
        let progress = |done, total| reports.lock().unwrap().push((done, total));
        let options = ExportOptions { progress: Some(&progress), ..Default::default() };
        controller.export(format, directory.path().join("out.scs"), &options).unwrap();
        assert_eq!(*reports.lock().unwrap(), [(8, 8)], "{format}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn every_format_reports_a_full_disk() {
    // Larger than any buffer on the way.
    let controller = random(&PLAIN.replace("step: 0.1", "step: 0.000001"), 1, 1);
    for &format in Format::ALL {
        let error = controller.export(format, "/dev/full", &Default::default()).unwrap_err();
        assert!(error.to_string().starts_with("cannot write /dev/full: No space"), "{error}");
    }
}
