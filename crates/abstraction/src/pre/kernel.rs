//! How a pass searches its blocks, for each source of stencils.

use fearless_simd::Simd;
use modetarget_math::{Instructions, Kernel};
use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::by_parts::{Adder, ByParts};
use super::outlines::Outlines;
use super::pass::Pass;
use super::stack::InStacks;
use super::stencils::Source;
use super::stored::{Lists, Stored};
use super::{Patch, Stencils};

pub(super) fn run(pass: Pass) -> Vec<Patch> {
    let instructions = pass.query.instructions;
    match (pass.query.order, &pass.stencils.source) {
        // These two spend their time on building stencils, and on single cells.
        (Some(order), _) => Instructions::portably(Over(pass, order)),
        (None, Source::ByParts(shares)) => Instructions::portably(Over(pass, shares)),
        (None, Source::Kept(stored)) if InStacks::suit(pass.stencils) => {
            instructions.dispatch(InStacks(pass, stored))
        }
        (None, Source::Kept(stored)) => instructions.dispatch(Over(pass, stored)),
        (None, Source::OnDemand(outlines)) => instructions.dispatch(Over(pass, outlines)),
    }
}

/// A pass with the source of its stencils. Each kind is compiled apart, which keeps its loops tight.
struct Over<'a, T: ?Sized>(Pass<'a>, &'a T);

impl Kernel for Over<'_, Stored> {
    type Output = Vec<Patch>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<Patch> {
        let Self(pass, stored) = self;
        // Dividing for each band would cost as much as trying a stencil.
        let (layout, mut class, mut next_class_at) = (&pass.stencils.layout, 0, 0);
        pass.each_block(
            simd,
            #[inline(always)]
            |search, number, _, column| {
                if number >= next_class_at {
                    class = number / layout.class_bands;
                    next_class_at = (class + 1) * layout.class_bands;
                }
                match stored.of_block(layout, class, column) {
                    Lists { starts: &[from, to], stencils, shapes, .. } => {
                        search.try_list(&stencils[from..to], shapes)
                    }
                    lists => search.try_by_groups(&lists),
                }
            },
        )
    }
}

impl Kernel for Over<'_, ByParts> {
    type Output = Vec<Patch>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<Patch> {
        let Self(pass, shares) = self;
        let mut adder = Adder::new(&pass.stencils.layout, &pass.stencils.dynamics);
        pass.each_block(
            simd,
            #[inline(always)]
            |search, _, band, column| shares.search(&mut adder, search, band, column),
        )
    }
}

impl Kernel for Over<'_, Outlines> {
    type Output = Vec<Patch>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<Patch> {
        let Self(pass, outlines) = self;
        let (Stencils { layout, dynamics, .. }, mut list) = (pass.stencils, Vec::new());
        let mut builder = Builder::new(layout, dynamics, pass.query.instructions);
        pass.each_block(
            simd,
            #[inline(always)]
            |search, number, band, column| {
                outlines.search(layout, search, (number, band, column), &mut builder, &mut list);
            },
        )
    }
}

/// Some choices in a given order.
impl Kernel for Over<'_, [usize]> {
    type Output = Vec<Patch>;

    fn run<S: Simd>(self, simd: S) -> Vec<Patch> {
        let Self(pass, order) = self;
        let Stencils { layout, dynamics, .. } = pass.stencils;
        let mut builder = Builder::new(layout, dynamics, pass.query.instructions);
        // The stencils of the class at hand, by list and choice.
        let (mut built, mut class) = (FxHashMap::<_, Vec<_>>::default(), 0);
        pass.each_block(simd, |search, number, band, column| {
            if number / layout.class_bands != class {
                class = number / layout.class_bands;
                built.clear();
            }
            let block = builder.move_to(band, column);
            let is_shared = !layout.shared.is_empty() || layout.alike.len() > 1;
            for &choice in order {
                let list = built.entry((layout.list_of(column), choice)).or_insert_with(|| {
                    let mut list = Vec::new();
                    builder.add(choice, if is_shared { &block } else { &search.open }, &mut list);
                    list
                });
                search.try_all(list, &builder.shapes.list, None);
                if search.is_done() {
                    break;
                }
            }
        })
    }
}
