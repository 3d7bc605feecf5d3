//! Vector instructions, chosen when the program runs.

use fearless_simd::{Level, Simd};

/// Which machine code a kernel runs. Its result is the same, bit for bit, with any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Instructions {
    /// The widest that the processor has: AVX-512, AVX2, or else the portable ones.
    #[default]
    Best,
    /// Like `Best`, but no wider than AVX2.
    UpToAvx2,
    /// Only what every processor of the build's target has.
    Portable,
}

/// Code that is compiled for each set of instructions, with that set's own vectors.
pub trait Kernel {
    /// What it returns.
    type Output;

    /// Only what is inlined into it gets the instructions, so it and the functions that it calls are
    /// marked `#[inline(always)]`.
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

impl Instructions {
    /// Every choice, for tests that compare them.
    pub const ALL: [Self; 3] = [Self::Best, Self::UpToAvx2, Self::Portable];

    /// Runs a kernel.
    #[inline(always)]
    pub fn dispatch<K: Kernel>(self, kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        {
            let level = Level::new();
            if let Some(simd) = level.as_avx512().filter(|_| self == Self::Best) {
                return with(simd, kernel);
            }
            if let Some(simd) = level.as_avx2().filter(|_| self != Self::Portable) {
                return with(simd, kernel);
            }
        }
        Self::portably(kernel)
    }

    /// Runs a kernel with [`Self::Portable`], and compiles it for nothing else.
    #[inline(always)]
    pub fn portably<K: Kernel>(kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        return with(Level::baseline().as_sse2().expect("x86-64 has SSE2"), kernel);
        #[cfg(not(target_arch = "x86_64"))]
        fearless_simd::dispatch!(Level::baseline(), simd => kernel.run(simd))
    }

    /// Runs plain loops, which the compiler turns into vector code. They are inlined like a [`Kernel`].
    #[inline(always)]
    pub fn run<R>(self, loops: impl FnOnce() -> R) -> R {
        self.dispatch(Loops(loops))
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn with<S: Simd, K: Kernel>(simd: S, kernel: K) -> K::Output {
    simd.vectorize(
        #[inline(always)]
        || kernel.run(simd),
    )
}

struct Loops<F>(F);

impl<R, F: FnOnce() -> R> Kernel for Loops<F> {
    type Output = R;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> R {
        self.0()
    }
}
