//! Reading and altering HDF5 files.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

fn open(path: &Path) -> hdf5::File {
    hdf5::File::open(path).unwrap_or_else(|why| panic!("cannot open {}: {why}", path.display()))
}

/// Flattened. The integers in these files are small enough to be exact as floats.
pub fn read_dataset(path: &Path, name: &str) -> Vec<f64> {
    let values = open(path).dataset(name).and_then(|dataset| dataset.read_raw());
    values.unwrap_or_else(|why| panic!("cannot read {name} in {}: {why}", path.display()))
}

/// Every dataset, by its full name.
pub(super) fn read_all(path: &Path) -> BTreeMap<String, Vec<f64>> {
    let (mut groups, mut datasets) = (vec![open(path).group("/").unwrap()], BTreeMap::new());
    while let Some(group) = groups.pop() {
        groups.extend(group.groups().unwrap());
        datasets.extend(group.datasets().unwrap().iter().map(|set| (set.name(), set.read_raw().unwrap())));
    }
    datasets
}

/// Works on a copy, because a job that another test starts meanwhile would inherit HDF5's lock on the file.
fn alter(path: &Path, change: impl FnOnce(&hdf5::File)) {
    let copy = tempfile::NamedTempFile::new().unwrap();
    fs::write(&copy, fs::read(path).unwrap()).unwrap();
    change(&hdf5::File::open_rw(&copy).unwrap());
    fs::copy(&copy, path).unwrap();
}

/// `kind` is `checkpoint`, `fields` or `partition`.
pub fn set_version(path: &Path, kind: &str, version: i64) {
    alter(path, |file| {
        file.attr(&format!("hugoniot_{kind}_version")).unwrap().write_raw(&[version]).unwrap()
    });
}

/// Flips the lowest bit of the last value, which only a checksum can notice.
pub fn corrupt_dataset(path: &Path, name: &str) {
    alter(path, |file| {
        let dataset = file.dataset(name).unwrap();
        let mut values = dataset.read_raw::<f64>().unwrap();
        let last = values.last_mut().unwrap();
        *last = f64::from_bits(last.to_bits() ^ 1);
        dataset.write_raw(&values).unwrap();
    });
}
