//! The memory that Linux can still give before it kills a process.

use std::fs::read_to_string;
use std::path::Path;

/// A tenth of the machine or the control group is left alone, but no more than this.
const MAX_MARGIN: u64 = 1 << 30;

/// Where a version of control groups keeps its figures.
struct Controller {
    /// As `/proc/self/cgroup` lists it.
    name: &'static str,
    mount: &'static str,
    /// Beyond the least of these, the group's processes are killed, or slowed to a crawl.
    limits: &'static [&'static str],
    usage: &'static str,
    /// The keys in `memory.stat` of cached files, which count as used but give way.
    cached: [&'static str; 2],
}

const CONTROLLERS: [Controller; 2] = [
    Controller {
        name: "memory",
        mount: "sys/fs/cgroup/memory",
        limits: &["memory.limit_in_bytes"],
        usage: "memory.usage_in_bytes",
        cached: ["total_active_file", "total_inactive_file"],
    },
    Controller {
        name: "",
        mount: "sys/fs/cgroup",
        limits: &["memory.max", "memory.high"],
        usage: "memory.current",
        cached: ["active_file", "inactive_file"],
    },
];

/// Version 1 writes "no limit" as a number beyond this.
const UNLIMITED: u64 = 1 << 60;

/// The least that the machine and the control groups around the process have left, in bytes.
pub(super) fn spare_memory() -> Option<u64> {
    spare_under(Path::new("/"))
}

fn spare_under(root: &Path) -> Option<u64> {
    let memberships = read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    let groups = CONTROLLERS.iter().filter_map(|controller| {
        let own = Path::new(controller.group_in(&memberships)?);
        let mount = root.join(controller.mount);
        // In a container, only the last of these may exist.
        own.ancestors().filter_map(|group| controller.spare_in(&mount.join(group))).min()
    });
    groups.chain(spare_in_machine(root)).min()
}

fn spare_in_machine(root: &Path) -> Option<u64> {
    let table = read_to_string(root.join("proc/meminfo")).ok()?;
    let bytes = |key| Some(look_up(&table, key)? << 10);
    Some(less_margin(bytes("MemAvailable:")?, bytes("MemTotal:")?))
}

impl Controller {
    /// The process's group, relative to the mount point.
    fn group_in<'a>(&self, memberships: &'a str) -> Option<&'a str> {
        memberships.lines().find_map(|line| {
            let (names, path) = line.split_once(':')?.1.split_once(':')?;
            names.split(',').any(|name| name == self.name).then(|| path.trim_start_matches('/'))
        })
    }

    fn spare_in(&self, group: &Path) -> Option<u64> {
        let number = |file| read_to_string(group.join(file)).ok()?.trim().parse::<u64>().ok();
        let limits = self.limits.iter().filter_map(|&file| number(file));
        let limit = limits.min().filter(|&limit| limit < UNLIMITED)?;
        let table = read_to_string(group.join("memory.stat")).unwrap_or_default();
        let cached = self.cached.iter().filter_map(|key| look_up(&table, key)).sum();
        let used = number(self.usage)?.saturating_sub(cached);
        Some(less_margin(limit.saturating_sub(used), limit))
    }
}

fn less_margin(available: u64, total: u64) -> u64 {
    available.saturating_sub((total / 10).min(MAX_MARGIN))
}

/// The number after `key` in a table with one key on each line.
fn look_up(table: &str, key: &str) -> Option<u64> {
    table.lines().find_map(|line| {
        let mut words = line.split_whitespace();
        (words.next()? == key).then(|| words.next()?.parse().ok())?
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const MACHINE: (&str, &str) = ("proc/meminfo", "MemTotal: 1000 kB\nMemAvailable:  600 kB\n");

    fn spare_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        spare_under(root.path())
    }

    #[test]
    fn the_machine_keeps_a_margin() {
        assert_eq!(spare_with(&[MACHINE]), Some(500 << 10));
        assert_eq!(spare_with(&[]), None);
    }

    #[test]
    fn an_enclosing_group_of_version_2_counts_without_its_cache() {
        let spare = spare_with(&[
            MACHINE,
            ("proc/self/cgroup", "0::/jobs/one\n"),
            ("sys/fs/cgroup/jobs/one/memory.max", "max\n"),
            ("sys/fs/cgroup/jobs/memory.max", "1000\n"),
            ("sys/fs/cgroup/jobs/memory.current", "700\n"),
            ("sys/fs/cgroup/jobs/memory.stat", "anon 400\ninactive_file 200\nactive_file 100\n"),
        ]);
        assert_eq!(spare, Some(500));
    }

    #[test]
    fn the_lower_of_the_hard_and_the_throttling_limit_counts() {
        for (max, high) in [("max\n", "1000\n"), ("5000\n", "1000\n"), ("1000\n", "5000\n")] {
            let spare = spare_with(&[
                MACHINE,
                ("proc/self/cgroup", "0::/job\n"),
                ("sys/fs/cgroup/job/memory.max", max),
                ("sys/fs/cgroup/job/memory.high", high),
                ("sys/fs/cgroup/job/memory.current", "700\n"),
            ]);
            assert_eq!(spare, Some(200), "{max} {high}");
        }
    }

    #[test]
    fn a_container_of_version_1_sees_its_group_at_the_mount_point() {
        let spare = spare_with(&[
            MACHINE,
            ("proc/self/cgroup", "5:cpu:/other\n4:blkio,memory:/docker/abc\n0::/\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "2000\n"),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "500\n"),
        ]);
        assert_eq!(spare, Some(1300));
    }
}
