//! Events with two sides, such as buyers and sellers, where one side has a seat at every meeting.
//!
//! A count of those hosts keeps a slot within its tables, and is a fraction of the size of a count of
//! everyone. It also shows at once that so many hosts need so many tables, which a SAT solver would
//! otherwise have to prove pigeon by pigeon.

use super::agenda::Agenda;

/// Where more than one meeting in this many has several hosts, a host's presence says too little
/// about the tables, and a count of everyone is quicker.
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
