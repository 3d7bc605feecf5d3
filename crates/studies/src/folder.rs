//! The folder that a study fills. Each file appears whole or not at all.

use std::fmt::Display;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use modetarget_controller::write_atomically;
use serde::Serialize;

use crate::StudyError;

pub(crate) struct Folder(PathBuf);

impl Folder {
    pub(crate) fn create(path: &Path) -> Result<Self, StudyError> {
        let failed = |cause| StudyError::Write { path: path.to_owned(), cause };
        fs::create_dir_all(path).map_err(failed)?;
        Ok(Self(path.to_owned()))
    }

    /// Writes the file `name`, which may lie in a subfolder.
    pub(crate) fn write(
        &self,
        name: &str,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), StudyError> {
        let path = self.0.join(name);
        let parent = path.parent().map_or(Ok(()), fs::create_dir_all);
        let written = parent.and_then(|()| write_atomically(&path, fill));
        written.map_err(|cause| StudyError::Write { path, cause })
    }

    pub(crate) fn text(&self, name: &str, text: impl Display) -> Result<(), StudyError> {
        self.write(name, |out| write!(out, "{text}"))
    }

    /// Writes rows under a header of their fields' names.
    pub(crate) fn csv(
        &self,
        name: &str,
        rows: impl IntoIterator<Item = impl Serialize>,
    ) -> Result<(), StudyError> {
        self.write(name, |out| {
            let mut writer = csv::Writer::from_writer(out);
            rows.into_iter().try_for_each(|row| writer.serialize(row))?;
            writer.flush()
        })
    }
}
