//! The memory budget. An event that would exceed the process's limit is refused, because running
//! out of memory would end every event.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::sync::{Mutex, MutexGuard};

use convene_heuristics::Problem;

use super::EventId;
use crate::mutex::lock;

/// The events may have three quarters of the limit. The rest is for the program, its threads'
/// stacks, downloads and what-ifs.
const SHARE: (u64, u64) = (3, 4);

const LIMITS: &str = "/proc/self/limits";
const ADDRESS_SPACE: &str = "Max address space";

/// The memory that the events share.
pub(super) struct Budget {
    /// The process's limit in bytes, if the system reports one.
    limit: Option<u64>,
    claims: Mutex<HashMap<EventId, u64>>,
}

impl Budget {
    pub(super) fn of_this_process() -> Self {
        Self {
            limit: least_limit(read_file),
            claims: Mutex::default(),
        }
    }

    /// Reserves memory for an event, replacing its earlier reservation, or explains why that fails.
    pub(super) fn claim(
        &self,
        id: &EventId,
        problem: &Problem,
        threads: usize,
    ) -> Result<(), String> {
        let (needs, mut claims) = (estimate(problem, threads as u64), self.claims());
        self.admit(&claims, id, needs)?;
        claims.insert(id.clone(), needs);
        Ok(())
    }

    /// Fails if [`Self::claim`] would, but reserves nothing.
    pub(super) fn room_for(
        &self,
        id: &EventId,
        problem: &Problem,
        threads: usize,
    ) -> Result<(), String> {
        self.admit(&self.claims(), id, estimate(problem, threads as u64))
    }

    fn admit(
        &self,
        claims: &HashMap<EventId, u64>,
        id: &EventId,
        needs: u64,
    ) -> Result<(), String> {
        let Some(limit) = self.limit else {
            return Ok(());
        };
        let others: u64 = claims.iter().filter(|it| it.0 != id).map(|it| it.1).sum();
        let room = (limit / SHARE.1 * SHARE.0).saturating_sub(others);
        if needs > room {
            let [needs, room, limit] = [needs, room, limit].map(|bytes| bytes >> 20);
            return Err(format!(
                "this event needs about {needs} MB of memory, and {room} MB of the daemon's {limit} \
                 MB are left for it. Make it smaller, or restart with more memory or fewer --threads"
            ));
        }
        Ok(())
    }

    pub(super) fn release(&self, id: &EventId) {
        self.claims().remove(id);
    }

    fn claims(&self) -> MutexGuard<'_, HashMap<EventId, u64>> {
        lock(&self.claims)
    }
}

/// An event's peak memory in bytes during a repair. The results and their texts count once, and the
/// search state once for each thread. The factors are fitted to measurements of a release build.
fn estimate(problem: &Problem, threads: u64) -> u64 {
    let (shared, each) = match problem {
        Problem::Meetings(problem) => {
            let meetings = problem.meetings.len() as u64;
            let seats: u64 = problem
                .meetings
                .iter()
                .map(|it| {
                    (it.people.len() + it.optional.len() + it.candidates().count().div_ceil(4))
                        as u64
                })
                .sum();
            let resources = (problem.people.len() + problem.places.len()) as u64;
            let days = resources * u64::from(problem.slots.days());
            // Above this size, the search stores only the bookings that are in use.
            let bookings = (resources * problem.slots.len() as u64).min(1 << 24);
            let each = 200 * meetings + 64 * days + 8 * bookings;
            (3000 * meetings + 400 * seats, each)
        }
        Problem::Groups(problem) => {
            let (people, slots) = (problem.people.len() as u64, &problem.slots);
            let longest = (0..slots.days())
                .map(|day| slots.of_day(day).len() as u64)
                .max();
            let a_day = problem
                .people
                .iter()
                .map(|it| u64::from(it.max_per_day).min(longest.unwrap_or(0)));
            let seats = a_day.sum::<u64>() * u64::from(slots.days());
            let groups = seats
                / u64::from(problem.min_size + problem.max_size)
                    .div_ceil(2)
                    .max(1);
            // Each thread keeps a count of meetings for every pair of people.
            (
                300 * seats + 2200 * groups,
                2 * people * people + 80 * seats,
            )
        }
    };
    shared + threads * each
}

/// The least of the machine's memory, the limit on address space, and the limits of the process's
/// control group and those above it. Only Linux has these files.
fn least_limit(read: impl Fn(&Path) -> Option<String> + Copy) -> Option<u64> {
    let mut limits = vec![
        number_after(read, "/proc/meminfo".as_ref(), "MemTotal:").map(|kilobytes| kilobytes << 10),
        number_after(read, LIMITS.as_ref(), ADDRESS_SPACE),
    ];
    for line in read("/proc/self/cgroup".as_ref())
        .unwrap_or_default()
        .lines()
    {
        let (mount, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        limits
            .extend(groups.map(|it| number_after(read, &Path::new(mount).join(it).join(file), "")));
    }
    limits.into_iter().flatten().min()
}

fn read_file(path: &Path) -> Option<String> {
    fs::read_to_string(path).ok()
}

/// The number that follows `label` at the start of a line in a file.
fn number_after(read: impl Fn(&Path) -> Option<String>, path: &Path, label: &str) -> Option<u64> {
    let text = read(path)?;
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

/// glibc reserves 64 MB of address space for each of up to eight arenas a core, which alone can
/// come to a gigabyte on two cores. Where address space is limited, this keeps it to one arena. It
/// must be called before any thread starts.
pub(crate) fn spare_address_space() {
    if number_after(read_file, LIMITS.as_ref(), ADDRESS_SPACE).is_some() {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        glibc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

/// Returns freed memory to the system. glibc keeps it in the arena of the thread that freed it, and
/// each search has new threads, so every arena would grow to the size of the largest search.
pub(super) fn release_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    glibc::malloc_trim(0);
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use std::ffi::c_int;

    #[expect(unsafe_code, reason = "std has no way to ask for these")]
    // SAFETY: these are their signatures in malloc.h, and each takes the allocator's lock.
    unsafe extern "C" {
        pub(super) safe fn malloc_trim(pad: usize) -> c_int;
        pub(super) safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_is_the_least_that_any_level_sets() {
        let limit = |own: (&str, &str)| {
            let files = [
                own,
                ("/proc/meminfo", "MemTotal:  8 kB\n"),
                (
                    "/proc/self/limits",
                    "Max address space  unlimited  unlimited  bytes\n",
                ),
                ("/proc/self/cgroup", "4:memory:/old\n0::/system/convene\n"),
                ("/sys/fs/cgroup/system/convene/memory.max", "max\n"),
            ];
            least_limit(|path| {
                files
                    .iter()
                    .find(|it| path == Path::new(it.0))
                    .map(|it| it.1.into())
            })
        };
        assert_eq!(limit(("", "")), Some(8192));
        assert_eq!(
            limit(("/sys/fs/cgroup/system/memory.max", "700\n")),
            Some(700)
        );
        assert_eq!(
            limit(("/sys/fs/cgroup/memory/memory.limit_in_bytes", "60\n")),
            Some(60)
        );
        assert_eq!(
            limit(("/proc/self/limits", "Max address space  5  9  bytes\n")),
            Some(5)
        );
    }
}
