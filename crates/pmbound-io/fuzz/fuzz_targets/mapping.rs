//! Any mapping, with any tables, is read or refused, and the mapping that an inspection writes
//! gives the same problem again.
#![no_main]

use libfuzzer_sys::fuzz_target;
use pmbound_io::{Mapping, ReadOptions, RuleTable, inspect_bytes, read_bytes};

fuzz_target!(|data: &[u8]| {
    // Form feeds part the mapping, the jobs, and a table of each kind. An empty part is not given.
    let mut parts = data.split(|&byte| byte == b'\x0c');
    let (text, jobs) = (parts.next().unwrap_or_default(), parts.next().unwrap_or(b"p\n1"));
    let Ok(mapping) = Mapping::from_toml("mapping", text) else { return };
    let tables = RuleTable::ALL.iter().zip(parts).filter(|(_, table)| !table.is_empty());
    let options = tables.fold(ReadOptions::new().with_machines(2), |options, (&kind, table)| {
        options.with_table(kind, "rules", table)
    });
    let given = options.clone().with_mapping((!text.is_empty()).then_some(mapping));
    let Ok(inspection) = inspect_bytes("jobs", jobs, &given) else { return };
    let written = Mapping::from_toml("written", inspection.mapping_toml().as_bytes());
    if let Ok(problem) = read_bytes("jobs", jobs, &given) {
        let again = read_bytes("jobs", jobs, &options.with_mapping(written.unwrap())).unwrap();
        assert_eq!(again.instance(), problem.instance());
    }
});
