//! `Pre` on words against the successor boxes cell by cell, in every layout.

use fastrand::Rng;
use modetarget_abstraction::{
    Abstraction, CellBox, CellMap, CellSet, DirtySet, Grid, Groups, Instructions, Patch, Query,
    Record, Stencils, Storage,
};
use modetarget_math::Variable;
use modetarget_problem::Problem;

/// Plants with short and long rows, every kind of end, and boxes that are wide, far or both.
fn random_problem(random: &mut Rng) -> Problem {
    let sizes = [[3, 70, 4], [200, 5, 1], [64, 6, 3], [9, 8, 7], [130, 2, 2], [26, 29, 7]]
        [random.usize(..6)];
    let (sizes, inputs, kinds) = match random.usize(..8) {
        // With many inputs, and a step that is the same everywhere, news of a change pays.
        0 => ([sizes[0].min(40), 75, 2], "range: (-1, 1), step: 0.05", 4),
        // Past a few inputs, a search by parts keeps hints, and first asks whether any sum fits.
        1 | 2 => (sizes, "range: (-1, 1), step: 0.2", 7),
        _ => (sizes, "values: [-1, 0, 0.5]", 7),
    };
    let (mut states, mut equations, mut safe) = (String::new(), String::new(), "true".to_owned());
    for (name, cells) in ["a", "b", "c"].into_iter().zip(sizes) {
        let ends = ["", "", ", ends: Wrap", ", ends: Clamp"][random.usize(..4)];
        let error = ["", "", ", error: 0.004"][random.usize(..3)];
        states += &format!("(name: \"{name}\", range: (-1, 1), cells: {cells}{ends}{error}),");
        let terms = [
            "0",
            "u / 4",
            "0.3 * u + 0.02 * w",
            "0.4 * w",
            "2.6 * u",
            "0.2 * a - u * b / 9",
            "0.2 * sin(pi * c) * u",
        ];
        safe += &if random.usize(..4) > 0 { format!(" && {name} < 2") } else { String::new() };
        equations += &format!("\"{name}\": \"{}\",", terms[random.usize(..kinds)]);
    }
    let text = format!(
        "(states: [{states}], inputs: [(name: \"u\", {inputs})],
          disturbances: [(name: \"w\", range: (-1, 1))], sampling_time: 1,
          dynamics: Ode({{{equations}}}), safe: \"{safe}\", safe_between_samples: {})",
        random.bool()
    );
    Problem::parse(&text, &[]).unwrap()
}

/// Every cell but a few, so that even large boxes often fit. The holes run all along `ignored` axes.
fn with_holes(grid: &Grid, ignored: &[usize], random: &mut Rng) -> CellSet {
    let cells: Vec<_> = grid.cells().collect();
    let mut holes = CellSet::empty(grid);
    for _ in 0..random.usize(1..12 >> ignored.len().min(2)) {
        let mut hole = CellBox::single(cells[random.usize(..cells.len())]);
        for &d in ignored {
            (hole.first[d], hole.count[d]) = (0, grid.axes()[d].cells);
        }
        hole.cells(grid).for_each(|cell| holes.insert(grid.bit_of(&cell)));
    }
    holes.complement(grid)
}

fn from_patches(grid: &Grid, patches: &[Patch]) -> CellSet {
    let mut set = CellSet::empty(grid);
    set.toggle(grid, patches);
    set
}

#[test]
fn words_agree_with_cells() {
    let (mut fitting, mut changed, mut by_parts, mut sparse_starts) = (0, 0, 0, 0);
    for seed in 0..160 {
        let mut random = Rng::with_seed(seed);
        let problem = random_problem(&mut random);
        let mut order = vec![0, 1, 2];
        random.shuffle(&mut order);
        let grid = Grid::new(problem.axes.clone(), order);
        let abstraction = Abstraction::new(&problem, &grid);
        let storage =
            [Storage::Kept, Storage::OnDemand, Storage::Kept, Storage::ByParts][seed as usize % 4];
        let instructions = Instructions::ALL[random.usize(..3)];
        let stencils = Stencils::with(&abstraction, 0, Some(storage), instructions);
        by_parts += u32::from(stencils.storage() == Storage::ByParts);
        let [before, after] = [(); 2].map(|()| with_holes(&grid, &[], &mut random));
        let ignored: Vec<_> =
            (0..3).filter(|&d| !problem.safe.predicate.reads(Variable::State(d))).collect();
        let passable = with_holes(&grid, &ignored, &mut random);
        let groups =
            if random.bool() { Groups::default() } else { Groups::only(random.usize(..6)) };

        let inputs = problem.choices() as u32;
        let expected = |set: &CellSet| {
            let mut codes = CellMap::zeros(&grid, inputs);
            let lies_in = |cells: CellBox, set: &CellSet| {
                cells.cells(&grid).all(|c| set.contains(grid.bit_of(&c)))
            };
            for cell in grid.cells() {
                let fits = |&&choice: &&usize| {
                    abstraction.successor(0, &cell, choice).is_some_and(|next| {
                        next.groups.includes(groups)
                            && lies_in(next.cells, set)
                            && next.swept.is_none_or(|swept| lies_in(swept, &passable))
                    })
                };
                codes.set(
                    grid.bit_of(&cell),
                    problem.preference.iter().find(fits).map_or(0, |&c| 1 + c as u32),
                );
            }
            codes
        };
        let (all, padded_passable) = (CellSet::full(&grid), stencils.padded(&passable));
        let (mut padded, mut dirty) = (stencils.padded(&before), DirtySet::all(&grid));
        let pre = |padded: &_, dirty: &_, instructions| {
            let mut codes = CellMap::zeros(&grid, inputs);
            let passable = Some(&padded_passable);
            let query = Query {
                ceiling: None,
                order: None,
                cells: &all,
                region: None,
                dirty,
                into: padded,
                passable,
                groups,
                failures: false,
                is_incremental: false,
                instructions,
            };
            let found = stencils.pre(&query, Some(Record { codes: &mut codes, first_code: 1 }));
            assert_eq!(from_patches(&grid, &found), codes.support());
            let failed = stencils.pre(&Query { failures: true, ..query }, None);
            (codes, from_patches(&grid, &failed))
        };
        let old = expected(&before);
        for instructions in Instructions::ALL {
            let answer = (old.clone(), old.support().complement(&grid));
            assert!(pre(&padded, &dirty, instructions) == answer, "seed {seed}, {instructions:?}");
        }
        fitting += old.support().count();

        // The first pass into a small set tries only the cells near it, and misses none.
        let small = before.complement(&grid);
        let (mut padded_small, mut near) = stencils.padded_and_readers(&small);
        sparse_starts += u32::from(!near.is_full());
        stencils.spread(&mut padded_small, &mut near);
        let from_near = pre(&padded_small, &near, Instructions::Best).0;
        assert!(from_near == expected(&small), "seed {seed}");

        // After an update, the dirty set covers every cell whose answer changed.
        dirty.clear();
        let word = |patch: Patch| after.words()[patch.word(&grid)];
        stencils.update(&mut padded, &mut dirty, &all.patches(&grid), &word);
        stencils.spread(&mut padded, &mut dirty);
        let (new, (codes, failed)) = (expected(&after), pre(&padded, &dirty, Instructions::Best));
        for bit in all.iter() {
            let was_tried = codes.get(bit) != 0 || failed.contains(bit);
            assert_eq!(
                if was_tried { codes.get(bit) } else { old.get(bit) },
                new.get(bit),
                "seed {seed}"
            );
            changed += u64::from(old.get(bit) != new.get(bit));
        }

        // Asked only about the cells that had the other answer, a pass may skip unchanged boxes.
        for failures in [false, true] {
            let in_answer = |codes: &CellMap| {
                if failures { codes.support().complement(&grid) } else { codes.support() }
            };
            let (cells, mut codes) =
                (in_answer(&old).complement(&grid), CellMap::zeros(&grid, inputs));
            let query = Query {
                ceiling: None,
                order: None,
                cells: &cells,
                failures,
                is_incremental: true,
                region: None,
                dirty: &dirty,
                into: &padded,
                passable: Some(&padded_passable),
                groups,
                instructions,
            };
            let record = (!failures).then_some(Record { codes: &mut codes, first_code: 1 });
            let mut expected = in_answer(&new);
            expected.intersect(&cells);
            assert_eq!(from_patches(&grid, &stencils.pre(&query, record)), expected, "seed {seed}");
            assert!(
                failures || expected.iter().all(|bit| codes.get(bit) == new.get(bit)),
                "seed {seed}"
            );
        }
    }
    assert!(fitting > 10_000 && changed > 2_000, "{fitting} cells fitted and {changed} changed");
    assert!(by_parts >= 10 && sparse_starts >= 10, "{by_parts} by parts, {sparse_starts} sparse");
}
