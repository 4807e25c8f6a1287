//! `*Nset`, `*Elset` and `*Surface`.

use super::cards::{Card, Line, integer};
use super::scope::{Entities, Scope, add_to_set};
use super::topology;
use crate::mesh_readers::Checked;
use crate::mesh_readers::draft::{Draft, FaceKey};
use std::num::NonZeroU64;

pub struct Instance {
    pub name: String,
    pub scope: Scope,
}

type Family = fn(&Scope) -> &Entities;
const NODES: Family = |scope| &scope.nodes;
const ELEMENTS: Family = |scope| &scope.elements;

/// Adds the sets that `cards` define to `scope`. They may reach into `instances`.
pub fn read(cards: &[&Card], scope: &mut Scope, instances: &[Instance], draft: &Draft) -> Checked<()> {
    for card in cards.iter().filter(|card| card.keyword == "ELSET" || card.keyword == "NSET") {
        let context = Context::of(card, scope, instances)?;
        if card.keyword == "ELSET" {
            let elements = context.members(card, ELEMENTS)?;
            add_to_set(&mut scope.elements.sets, card.required("elset")?, elements);
        } else {
            let mut nodes = context.members(card, NODES)?;
            if let Some(set) = card.parameter("elset") {
                let elements = context.resolve(set, ELEMENTS).map_err(|fault| card.heading.locate(fault))?;
                nodes
                    .extend(elements.iter().flat_map(|&element| draft.elements[element as usize].vertices()));
            }
            add_to_set(&mut scope.nodes.sets, card.required("nset")?, nodes);
        }
    }
    for card in cards.iter().filter(|card| card.keyword == "SURFACE") {
        let context = Context::of(card, scope, instances)?;
        match card.parameter("type").unwrap_or("element").to_uppercase().as_str() {
            // Surfaces that are combined, cropped, analytical or cut name no faces themselves.
            _ if card.parameter("combine").or(card.parameter("crop")).is_some() => {}
            "ELEMENT" => {
                let faces = gather(card, |line| context.faces(line, draft))?;
                add_to_set(&mut scope.surfaces, card.required("name")?, faces);
            }
            "NODE" => {
                let nodes =
                    gather(card, |line| context.resolve(line.fields().next().unwrap_or_default(), NODES))?;
                add_to_set(&mut scope.node_surfaces, card.required("name")?, nodes);
            }
            _ => {}
        }
    }
    Ok(())
}

fn gather<T>(card: &Card, of_line: impl Fn(&Line) -> Checked<Vec<T>>) -> Checked<Vec<T>> {
    let mut all = Vec::new();
    for line in &card.data {
        all.extend(of_line(line).map_err(|fault| line.locate(fault))?);
    }
    Ok(all)
}

/// Where the numbers and names on a card are looked up.
struct Context<'a> {
    scope: &'a Scope,
    instances: &'a [Instance],
}

impl<'a> Context<'a> {
    fn of(card: &Card, scope: &'a Scope, instances: &'a [Instance]) -> Checked<Self> {
        let here = Self { scope, instances };
        match card.parameter("instance").filter(|_| !instances.is_empty()) {
            Some(name) => {
                here.enter(name).ok_or_else(|| card.heading.locate(format!("there is no instance {name}")))
            }
            None => Ok(here),
        }
    }

    fn enter(&self, name: &str) -> Option<Self> {
        let instance = self.instances.iter().find(|instance| instance.name.eq_ignore_ascii_case(name))?;
        Some(Self { scope: &instance.scope, instances: &[] })
    }

    fn members(&self, card: &Card, family: Family) -> Checked<Vec<u32>> {
        if card.parameter("generate").is_some() {
            return gather(card, |line| self.generate(line, family));
        }
        gather(card, |line| {
            let labels = line.fields().filter(|label| !label.is_empty());
            Ok(labels.map(|label| self.resolve(label, family)).collect::<Checked<Vec<_>>>()?.concat())
        })
    }

    fn generate(&self, line: &Line, family: Family) -> Checked<Vec<u32>> {
        let (first, last, step) = match line.fields().map(integer).collect::<Checked<Vec<_>>>()?[..] {
            [first, last] => (first, last, 1),
            [first, last, step] if step >= 0 => (first, last, step),
            _ => return Err("expected the first number, the last and a step".into()),
        };
        let step = NonZeroU64::new(step.unsigned_abs()).unwrap_or(NonZeroU64::MIN);
        Ok(family(self.scope).numbering.range(first, last, step).collect())
    }

    /// A number or a set's name, perhaps after an instance's name and a dot. An undefined number
    /// is passed over: it may be a spring or a mass.
    fn resolve(&self, label: &str, family: Family) -> Checked<Vec<u32>> {
        let entities = family(self.scope);
        if let Ok(number) = label.parse() {
            return Ok(entities.numbering.index(number).into_iter().collect());
        }
        if let Some((_, members)) = entities.sets.get(&label.to_uppercase()) {
            return Ok(members.clone());
        }
        let qualified = label
            .split_once('.')
            .and_then(|(instance, rest)| Some((self.enter(instance.trim_matches('"'))?, rest)));
        let (inner, rest) = qualified.ok_or_else(|| format!("there is no set {label}"))?;
        inner.resolve(rest.trim_matches('"'), family)
    }

    fn faces(&self, line: &Line, draft: &Draft) -> Checked<Vec<FaceKey>> {
        let mut fields = line.fields();
        let (elements, label) =
            (fields.next().unwrap_or_default(), fields.next().unwrap_or_default().to_uppercase());
        // A blank line stands for the outside of the whole model.
        let elements = match elements {
            "" => (0..draft.elements.len() as u32).collect(),
            _ => self.resolve(elements, ELEMENTS)?,
        };
        let mut faces = Vec::new();
        for element in elements.into_iter().map(|index| &draft.elements[index as usize]) {
            if label != "INTERIOR" {
                let found = topology::faces(element, &label);
                faces.extend(found.ok_or_else(|| format!("element {} has no face {label}", element.id))?);
            }
        }
        Ok(faces)
    }
}
