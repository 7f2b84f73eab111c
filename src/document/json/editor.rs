//! Running a change on JSON text.

use core::mem;

use serde_json::Value;

use crate::document::change::plan::{Editor, Plan, as_rename};
use crate::edit::place::Write;
use crate::edit::{EditError, EditOptions, ops};
use crate::eval::walk;
use crate::node::{NodeMut, tree};
use crate::patch::Action;
use crate::patch::apply::{PatchTarget, Runner};
use crate::text::TextErrorKind;
use crate::text::draft::Draft;
use crate::text::edit::Edit;

struct DraftEditor<'d, 't> {
    draft: &'d mut Draft<'t>,
    options: &'d EditOptions,
}

impl Edit for Plan<'_, Value> {
    fn edit<'t>(
        &'t self,
        draft: &mut Draft<'t>,
        options: &EditOptions,
    ) -> Result<(), TextErrorKind> {
        self.run(&mut DraftEditor { draft, options })
    }

    fn size(&self) -> usize {
        self.bytes
    }
}

impl<'t> Editor<'t> for DraftEditor<'_, 't> {
    type Node = Draft<'t>;
    type Operand = Value;

    fn root(&mut self) -> &mut Draft<'t> {
        self.draft
    }

    fn node_for(operand: &'t Value) -> Draft<'t> {
        Draft::from_value(operand)
    }

    fn overwrite(&mut self, path: &str, new: Draft<'t>) {
        match walk::find_mut(self.draft, path) {
            Some(old) if !tree::equal(old, &new, |a, b| a.scalar() == b.scalar()) => {
                mem::replace(old, new).discard();
            }
            _ => new.discard(),
        }
    }

    fn insert(
        &mut self,
        path: &str,
        new: Draft<'t>,
        write: Write,
        _overlay: Option<&Value>,
    ) -> Result<(), EditError> {
        ops::write(self.draft, path, new, write, self.options).map(drop)
    }

    fn rearrange(&mut self, action: &'t Action, runner: &mut Runner<'_>) -> Result<(), EditError> {
        if let Action::Move { from, path } = action {
            if let Some((parent, old, new)) = as_rename(self.draft, from.as_str(), path.as_str()) {
                let object = walk::find_mut(self.draft, parent);
                if object.is_some_and(|object| object.rename_member(&old, &new)) {
                    return Ok(());
                }
            }
        }
        runner.apply(self.draft, action, None)?.into_iter().for_each(|change| change.commit());
        Ok(())
    }

    fn test(&mut self, path: &str, expected: &Value) -> Result<(), EditError> {
        walk::get(self.draft, path).map_err(EditError::at_path)?.test(path, expected)
    }
}
