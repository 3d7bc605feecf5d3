//! Makes pages, and reads them back as a browser would.

use std::io::Read;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flate2::read::ZlibDecoder;
use modetarget_abstraction::Cell;
use modetarget_problem::Problem;
use modetarget_report::{Page, Written, write_page};
use modetarget_synthesis::{Options, Synthesis, synthesize};
use serde_json::Value;

/// Two modes that share a border, a wall, an `initial`, and more input choices than fit a byte.
pub(crate) const FIELD: &str = r#"Problem(
    states: [(name: "x", range: (0, 10), cells: 10), (name: "y", range: (0, 70), cells: 70)],
    inputs: [(name: "u", range: (-1, 1), step: 0.1), (name: "v", range: (-1, 1), step: 0.1)],
    dynamics: Map({"x": "x + u", "y": "y + v"}),
    safe: "x >= 2 || y <= 60.5",
    initial: "3.5 <= x <= 4 && 10 <= y <= 12",
    goal: ModeTarget([
        (name: "south", when: "y <= 30.5", targets: ["y <= 3", "x >= 8 && y <= 9"]),
        (name: "north", when: "y >= 30.5", targets: ["y >= 66"]),
    ]),
)"#;

pub(crate) fn problem(text: &str) -> Problem {
    Problem::parse(text, &[]).unwrap_or_else(|error| panic!("{error}"))
}

pub(crate) fn shipped(name: &str) -> String {
    let path = format!("{}/../../configs/{name}.ron", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap()
}

pub(crate) fn solve(text: &str) -> Synthesis {
    synthesize(&problem(text), &Options { record_ranks: true, ..Options::default() }).unwrap()
}

pub(crate) fn page(synthesis: &Synthesis) -> Page<'_> {
    let (ranks, solved) = (synthesis.ranks.as_deref(), synthesis.succeeded());
    Page { ranks, solved, ..Page::new(&synthesis.controller) }
}

pub(crate) fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

pub(crate) fn index(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

pub(crate) struct Report {
    pub(crate) html: String,
    pub(crate) written: Written,
    pub(crate) data: Value,
}

impl Report {
    pub(crate) fn of(page: &Page) -> Self {
        let mut bytes = Vec::new();
        let written = write_page(page, &mut bytes).unwrap();
        let html = String::from_utf8(bytes).unwrap();
        let (_, rest) = html.split_once("type=\"application/json\">").unwrap();
        let data = serde_json::from_str(rest.split_once("</script").unwrap().0).unwrap();
        Self { html, written, data }
    }

    pub(crate) fn sheets(&self) -> &[Value] {
        list(&self.data["maps"]["sheets"])
    }

    /// Each cell that a layer shows, with its number.
    pub(crate) fn layer(&self, layer: &Value) -> impl Iterator<Item = (Cell, u32)> + use<> {
        let packed = self.data["maps"]["layers"][index(layer)].as_str().unwrap();
        let (packed, mut bytes) = (BASE64_STANDARD.decode(packed).unwrap(), Vec::new());
        ZlibDecoder::new(&packed[..]).read_to_end(&mut bytes).unwrap();

        let picks = |axis: &Value| Vec::from_iter(list(&axis["picks"]).iter().map(index));
        let axes = list(&self.data["maps"]["axes"]).iter();
        let axes: Vec<_> = axes.map(|axis| (index(&axis["pitch"]), picks(axis))).collect();
        let blocks: usize = axes.iter().map(|(_, picks)| picks.len()).product();
        assert!(bytes.len() == blocks || bytes.len() == 2 * blocks);
        (0..blocks).map(move |block| {
            let mut cell = Cell::default();
            for (own, (pitch, picks)) in cell.iter_mut().zip(&axes) {
                *own = picks[block / pitch % picks.len()] as u32;
            }
            let high = bytes.get(blocks + block).copied().unwrap_or(0);
            (cell, u16::from_le_bytes([bytes[block], high]).into())
        })
    }
}
