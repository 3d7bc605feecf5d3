//! The page, read back as a browser would read it.

mod maps;
mod pages;
mod runs;
mod text;

/// Text that breaks HTML, XML, JSON or JavaScript unless it is escaped.
const AWKWARD: &str = "</script><!-- \"θ\" & 'é' ]]> <b>\\u0041 */ =1";
