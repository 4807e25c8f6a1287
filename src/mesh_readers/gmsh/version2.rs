//! MSH 2.2: flat lists, in which each element carries its own physical tag.

use super::{INT, Reader, Tagged, element_types};
use crate::mesh_readers::Checked;
use crate::mesh_readers::draft::Element;
use crate::mesh_readers::scanner::{Encoding, Number};
use std::collections::{BTreeMap, BTreeSet, HashMap};

struct Record {
    element: Element,
    physical: Option<i64>,
    entity: Tagged,
}

impl Reader<'_> {
    pub(super) fn node_list(&mut self, parametric: bool) -> Checked<()> {
        let mut tags = Vec::new();
        for _ in 0..self.list_length()? {
            let tag = self.scanner.integer(INT)?;
            tags.push((tag, self.draft.add_node(tag, self.scanner.point(Number::Double)?)?));
            if parametric {
                let dim = self.scanner.count(INT)?;
                self.scanner.skip(INT, 1)?;
                self.scanner.skip(Number::Double, if dim < 3 { dim } else { 0 })?;
            }
        }
        self.nodes.extend(tags, "node")
    }

    pub(super) fn element_list(&mut self) -> Checked<()> {
        let count = self.list_length()?;
        let mut records = Vec::new();
        while records.len() < count {
            if self.scanner.encoding == Encoding::Text {
                let (id, code) = (self.scanner.integer(INT)?, self.scanner.integer(INT)?);
                let tag_count = self.scanner.count(INT)?;
                records.push(self.record(id, code, tag_count)?);
            } else {
                let code = self.scanner.integer(INT)?;
                let (run, tag_count) = (self.scanner.count(INT)?, self.scanner.count(INT)?);
                for _ in 0..run {
                    let id = self.scanner.integer(INT)?;
                    records.push(self.record(id, code, tag_count)?);
                }
            }
        }
        self.add_records(records)
    }

    fn list_length(&mut self) -> Checked<usize> {
        let count = self.scanner.text_count()?;
        self.scanner.line()?;
        Ok(count)
    }

    fn record(&mut self, id: i64, code: i64, tag_count: usize) -> Checked<Record> {
        let element_type = element_types::look_up(code, id)?;
        let physical = if tag_count > 0 { Some(self.physical_tag()?) } else { None };
        let entity = if tag_count > 1 { self.scanner.integer(INT)? } else { 0 };
        self.scanner.skip(INT, tag_count.saturating_sub(2))?;
        let element = self.element(id, element_type, INT)?;
        Ok(Record { entity: (element.kind.dim(), entity), element, physical })
    }

    /// An element is written once for each physical group of its entity; the copies become one.
    fn add_records(&mut self, records: Vec<Record>) -> Checked<()> {
        let mut groups_of_entity: BTreeMap<Tagged, BTreeSet<Option<i64>>> = BTreeMap::new();
        for record in &records {
            groups_of_entity.entry(record.entity).or_default().insert(record.physical);
        }
        // A mesh without physical groups has tag 0 throughout. Beside others, 0 is worth naming.
        let has_groups =
            !self.names.is_empty() || groups_of_entity.values().flatten().any(|&tag| tag > Some(0));
        let mut originals: HashMap<Vec<u32>, (u32, Option<i64>)> = HashMap::new();
        for Record { element, physical, entity } in records {
            let mut index = self.draft.elements.len() as u32;
            if groups_of_entity[&entity].len() > 1 {
                let mut nodes = element.vertices().to_vec();
                nodes.sort_unstable();
                let (original, its_group) = *originals.entry(nodes).or_insert((index, physical));
                if its_group != physical {
                    index = original;
                }
            }
            if index as usize == self.draft.elements.len() {
                self.draft.add_element(element)?;
            }
            if let Some(tag) = physical.filter(|_| has_groups) {
                self.elements_of_group.entry((entity.0, tag)).or_default().push(index);
            }
        }
        Ok(())
    }
}
