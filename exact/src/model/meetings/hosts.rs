//! Detects events with two sides, such as buyers and sellers, where every meeting has a *host* from
//! one side.
//!
//! Counting the hosts is enough to keep a slot within its tables, and takes far fewer clauses than
//! counting everyone. It also shows at once that n hosts need n tables, which is otherwise a
//! pigeonhole problem that SAT solvers are slow to prove.

use super::agenda::Agenda;

/// Hosts are used only if at most one meeting in this many has several. Beyond that, the count of
/// hosts says too little about the tables, and counting everyone is quicker.
const SHARED: usize = 5;

/// For each meeting, the position of its host among `agendas`, if the event has two sides.
pub(super) fn of_meetings(agendas: &[Agenda], meetings: usize) -> Option<Vec<usize>> {
    let mut order: Vec<_> = (0..agendas.len()).collect();
    order.sort_by_key(|&person| agendas[person].attendances.len());
    let (mut has_guest, mut hosts) = (vec![false; meetings], vec![None; meetings]);
    let mut shared = 0;
    for person in order {
        let own = agendas[person].attendances.iter().map(|it| it.meeting);
        let is_guest = own.clone().all(|meeting| !has_guest[meeting]);
        for meeting in own {
            if is_guest {
                has_guest[meeting] = true;
            } else {
                shared += usize::from(hosts[meeting].replace(person).is_some());
            }
        }
    }
    let hosts: Option<_> = hosts.into_iter().collect();
    hosts.filter(|_| SHARED * shared <= meetings)
}
