//! The memory that Linux's control groups leave this process, in their versions 1 and 2.
//!
//! A container, a batch job or a systemd unit may limit any group from the process's own up to the
//! root, and the kernel kills the process when one of them is full.

use std::path::{Path, PathBuf};

/// The names that one version gives things.
struct Version {
    file_system: &'static str,
    /// The controller that its lines in `/proc/self/cgroup` and `mountinfo` name, if they name one.
    controller: Option<&'static str>,
    limit: &'static str,
    usage: &'static str,
    /// The keys in `memory.stat` of the file cache, which the kernel drops before it kills.
    cache: [&'static str; 2],
}

const VERSIONS: [Version; 2] = [
    Version {
        file_system: "cgroup",
        controller: Some("memory"),
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        cache: ["total_active_file", "total_inactive_file"],
    },
    Version {
        file_system: "cgroup2",
        controller: None,
        limit: "memory.max",
        usage: "memory.current",
        cache: ["active_file", "inactive_file"],
    },
];

/// The bytes left under the tightest limit, or `None` without one. `read` gives a file's text.
pub(super) fn headroom(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let groups = read(Path::new("/proc/self/cgroup"))?;
    let mounts = read(Path::new("/proc/self/mountinfo"))?;
    let of_version = |version: &Version| {
        let group = version.own_group(&groups)?;
        let folders = mounts
            .lines()
            .flat_map(|mount| version.folders(mount, group).unwrap_or_default());
        folders
            .filter_map(|folder| version.headroom(&folder, &read))
            .min()
    };
    VERSIONS.iter().filter_map(of_version).min()
}

impl Version {
    fn is_named_in(&self, list: &str) -> bool {
        list.split(',')
            .any(|name| name == self.controller.unwrap_or(""))
    }

    /// From the lines `number:controllers:path`.
    fn own_group<'a>(&self, groups: &'a str) -> Option<&'a Path> {
        groups.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            self.is_named_in(controllers).then(|| Path::new(path))
        })
    }

    /// The folders of a group and of its ancestors, if this line of `mountinfo` mounts them.
    fn folders(&self, mount: &str, group: &Path) -> Option<Vec<PathBuf>> {
        let (place, kind) = mount.split_once(" - ")?;
        let mut kind = kind.split(' ');
        (kind.next()? == self.file_system).then_some(())?;
        (self.controller.is_none() || self.is_named_in(kind.nth(1)?)).then_some(())?;
        // The kernel writes a space and a backslash in octal.
        let unescaped =
            |path: &str| PathBuf::from(path.replace("\\040", " ").replace("\\134", "\\"));
        let mut paths = place.split(' ').skip(3).map(unescaped);
        let (root, mount_point) = (paths.next()?, paths.next()?);
        // A container may see only its own group, under a name that is not the host's.
        let inside = group.strip_prefix(root).unwrap_or(Path::new(""));
        Some(
            inside
                .ancestors()
                .map(|part| mount_point.join(part))
                .collect(),
        )
    }

    fn headroom(&self, folder: &Path, read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
        let number = |file| read(&folder.join(file))?.trim().parse::<u64>().ok();
        let (limit, usage) = (number(self.limit)?, number(self.usage).unwrap_or(0));
        let statistics = read(&folder.join("memory.stat")).unwrap_or_default();
        let cache = statistics.lines().filter_map(|line| {
            let (key, bytes) = line.split_once(' ')?;
            bytes
                .parse::<u64>()
                .ok()
                .filter(|_| self.cache.contains(&key))
        });
        Some(limit.saturating_sub(usage.saturating_sub(cache.sum())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNIFIED: &str = "30 24 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw";

    /// The paths of `files` start in `/sys/fs/cgroup`.
    fn headroom_among(groups: &str, mounts: &str, files: &[(&str, &str)]) -> Option<u64> {
        let own = [
            ("/proc/self/cgroup", groups),
            ("/proc/self/mountinfo", mounts),
        ];
        headroom(|path| {
            let mut all = own.iter().chain(files);
            let (_, text) = all.find(|(name, _)| Path::new("/sys/fs/cgroup").join(name) == path)?;
            Some(format!("{text}\n"))
        })
    }

    #[test]
    fn the_tightest_ancestor_counts_and_its_file_cache_does_not() {
        let files = [
            ("jobs/memory.max", "1000"),
            ("jobs/memory.current", "900"),
            (
                "jobs/memory.stat",
                "anon 500\nshmem 100\nactive_file 100\ninactive_file 200",
            ),
            ("jobs/7/memory.max", "800"),
            ("jobs/7/memory.current", "100"),
            ("jobs/7/step/memory.max", "max"),
            ("other/memory.max", "1"),
        ];
        assert_eq!(
            headroom_among("0::/jobs/7/step", UNIFIED, &files),
            Some(400)
        );
        assert_eq!(
            headroom_among("0::/jobs/7/step", UNIFIED, &files[3..]),
            Some(700)
        );
        assert_eq!(
            headroom_among("0::/jobs/7/step", UNIFIED, &files[5..]),
            None
        );
    }

    #[test]
    fn version_1_is_found_beside_other_controllers_and_version_2() {
        let groups = "5:cpu,cpuacct:/elsewhere\n4:memory:/jobs/7\n0::/";
        let mounts = "37 36 0:33 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu,cpuacct\n\
                      40 36 0:36 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n\
                      46 36 0:42 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw";
        let files = [
            ("memory/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/jobs/7/memory.limit_in_bytes", "1000"),
            ("memory/jobs/7/memory.usage_in_bytes", "700"),
            (
                "memory/jobs/7/memory.stat",
                "inactive_file 1\ntotal_inactive_file 50",
            ),
        ];
        assert_eq!(headroom_among(groups, mounts, &files), Some(350));
    }

    #[test]
    fn a_container_finds_its_own_group_at_the_mount_point() {
        let mount = r"40 36 0:36 /docker/a\040b /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory";
        let files = [
            ("memory/memory.limit_in_bytes", "500"),
            ("memory/job/memory.limit_in_bytes", "200"),
        ];
        for (group, expected) in [("/docker/a b", 500), ("/docker/a b/job", 200), ("/", 500)] {
            let found = headroom_among(&format!("4:memory:{group}"), mount, &files);
            assert_eq!(found, Some(expected), "{group}");
        }
        let overfull = [("memory.max", "500"), ("memory.current", "600")];
        assert_eq!(headroom_among("0::/", UNIFIED, &overfull), Some(0));
    }

    #[test]
    fn missing_or_garbled_files_set_no_limit() {
        assert_eq!(headroom(|_| None), None);
        assert_eq!(
            headroom(|_| Some("0::/ - cgroup2\n:\n - ".to_owned())),
            None
        );
    }
}
