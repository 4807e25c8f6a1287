//! MSH 4.1: nodes and elements in blocks by entity, and physical tags on the entities.

use super::{INT, Reader, element_types};
use crate::mesh_readers::Checked;
use crate::mesh_readers::scanner::Number;

impl Reader<'_> {
    pub(super) fn partitioned_entities(&mut self) -> Checked<()> {
        let _partitions = self.count()?;
        let ghosts = self.count()?;
        self.scanner.skip(INT, ghosts.saturating_mul(2))?;
        self.entities(true)
    }

    pub(super) fn entities(&mut self, partitioned: bool) -> Checked<()> {
        let counts = [self.count()?, self.count()?, self.count()?, self.count()?];
        for (dim, count) in counts.into_iter().enumerate() {
            for _ in 0..count {
                self.entity(dim, partitioned)?;
            }
        }
        Ok(())
    }

    fn entity(&mut self, dim: usize, partitioned: bool) -> Checked<()> {
        let tag = self.scanner.integer(INT)?;
        let mut between_partitions = false;
        if partitioned {
            between_partitions = self.scanner.integer(INT)? != dim as i64;
            let _parent = self.scanner.integer(INT)?;
            self.skip_tag_list()?;
        }
        // A point has a position, and any other entity a bounding box.
        self.scanner.skip(Number::Double, if dim == 0 { 3 } else { 6 })?;
        let mut groups = (0..self.count()?).map(|_| self.physical_tag()).collect::<Checked<Vec<_>>>()?;
        groups.sort_unstable();
        groups.dedup();
        if dim > 0 {
            self.skip_tag_list()?;
        }
        // An interface between partitions inherits tags that belong to a higher dimension.
        if !between_partitions {
            self.groups_of_entity.insert((dim, tag), groups);
        }
        Ok(())
    }

    pub(super) fn node_blocks(&mut self) -> Checked<()> {
        let mut tags = Vec::new();
        for _ in 0..self.block_count()? {
            let (dim, _entity) = (self.scanner.count(INT)?, self.scanner.integer(INT)?);
            let parameters = if self.scanner.integer(INT)? == 0 { 0 } else { dim };
            let count = self.count()?;
            for tag in self.scanner.integers(self.size, count)? {
                tags.push((tag, self.draft.add_node(tag, self.scanner.point(Number::Double)?)?));
                self.scanner.skip(Number::Double, parameters)?;
            }
        }
        self.nodes.extend(tags, "node")
    }

    pub(super) fn element_blocks(&mut self) -> Checked<()> {
        for _ in 0..self.block_count()? {
            let entity = (self.scanner.count(INT)?, self.scanner.integer(INT)?);
            let code = self.scanner.integer(INT)?;
            let first = self.draft.elements.len() as u32;
            for _ in 0..self.count()? {
                let id = self.scanner.integer(self.size)?;
                let element = self.element(id, element_types::look_up(code, id)?, self.size)?;
                self.draft.add_element(element)?;
            }
            let block = first..self.draft.elements.len() as u32;
            for &tag in self.groups_of_entity.get(&entity).into_iter().flatten() {
                self.elements_of_group.entry((entity.0, tag)).or_default().extend(block.clone());
            }
        }
        Ok(())
    }

    /// Reads a section's header. Its total and its range of tags follow from the blocks.
    fn block_count(&mut self) -> Checked<usize> {
        let count = self.count()?;
        self.scanner.skip(self.size, 3)?;
        Ok(count)
    }

    fn skip_tag_list(&mut self) -> Checked<()> {
        let count = self.count()?;
        self.scanner.skip(INT, count)
    }

    fn count(&mut self) -> Checked<usize> {
        self.scanner.count(self.size)
    }
}
