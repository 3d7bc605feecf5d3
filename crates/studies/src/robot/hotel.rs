//! The problem files of the cleaning robot: the rooms and the mode automaton.

use crate::rectangle::Rectangle;

pub(crate) const ROOMS: [Rectangle; 5] = [
    Rectangle([(1.0, 3.0), (1.0, 2.5)]),
    Rectangle([(1.0, 3.0), (3.0, 5.0)]),
    Rectangle([(3.5, 5.5), (3.0, 5.5)]),
    Rectangle([(3.5, 5.5), (1.0, 2.5)]),
    Rectangle([(6.0, 7.5), (2.0, 5.0)]),
];

/// The problem file of the cleaning robot with the paper's first `rooms` rooms.
pub(crate) fn problem(rooms: usize) -> String {
    let modes = Dirty::all(rooms);
    let regions = ROOMS[..rooms].iter().zip(1..).map(|(room, number)| {
        format!("        \"{}\": \"{}\",\n", room_name(number), room.predicate(["x", "y"]))
    });
    let regions: String = regions.collect();
    let locations = quoted(modes.iter().map(Dirty::name));
    let edges: String = modes.iter().map(|mode| mode.edges(&modes)).collect();
    let goals: String = modes.iter().map(Dirty::goal).collect();
    format!(
        r#"// A unicycle robot cleans {rooms} hotel rooms (Balkan, Vardi and Tabuada, "Mode-Target Games").
// The mode says which rooms are dirty. An outside signal reports a room clean while the robot is in it.
Problem(
    name: "Cleaning robot, {rooms} rooms",
    states: [
        (name: "x", range: (1, 7.5), step: 0.25),
        (name: "y", range: (1, 7.5), step: 0.25),
        (name: "theta", range: (-3.5, 3.5), step: 0.25),
    ],
    inputs: [
        (name: "v", values: [0, 0.5]),
        (name: "omega", values: [-0.5, 0, 0.5]),
    ],
    sampling_time: 0.5,
    dynamics: Ode({{
        "x": "v * cos(theta)",
        "y": "v * sin(theta)",
        "theta": "omega",
    }}),
    regions: {{
{regions}    }},
    automaton: (
        locations: [{locations}],
        edges: [
{edges}        ],
    ),
    goal: ModeTarget([
{goals}    ]),
)
"#
    )
}

/// A mode: the numbers of the rooms that are dirty, from 1 and ascending.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Dirty(pub(super) Vec<usize>);

impl Dirty {
    /// Every mode, those with fewer dirty rooms first.
    fn all(rooms: usize) -> Vec<Self> {
        let subset = |bits: usize| (1..=rooms).filter(|room| bits >> (room - 1) & 1 == 1).collect();
        let mut modes: Vec<Self> = (1..1 << rooms).map(subset).map(Self).collect();
        modes.sort_by_key(|mode| (mode.0.len(), mode.0.clone()));
        modes
    }

    pub(super) fn name(&self) -> String {
        self.0.iter().fold("dirty".to_owned(), |name, room| format!("{name}{room}"))
    }

    pub(super) fn without(&self, clean: usize) -> Self {
        Self(self.0.iter().copied().filter(|&room| room != clean).collect())
    }

    /// The robot may finish the room that it is in. After the last, any other mode may follow.
    fn edges(&self, modes: &[Self]) -> String {
        let edge = |&room: &usize| {
            let rest = self.without(room);
            let follows =
                |mode: &&Self| if rest.0.is_empty() { *mode != self } else { **mode == rest };
            let to = quoted(modes.iter().filter(follows).map(Self::name));
            let (from, when) = (self.name(), room_name(room));
            format!("            (from: \"{from}\", to: [{to}], when: \"{when}\"),\n")
        };
        self.0.iter().map(edge).collect()
    }

    fn goal(&self) -> String {
        let targets = quoted(self.0.iter().copied().map(room_name));
        format!("        (name: \"{}\", targets: [{targets}]),\n", self.name())
    }
}

fn room_name(number: usize) -> String {
    format!("room{number}")
}

fn quoted(names: impl Iterator<Item = String>) -> String {
    names.map(|name| format!("\"{name}\"")).collect::<Vec<_>>().join(", ")
}
