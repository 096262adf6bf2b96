//! Works out what a proposal changes in an event's inputs. Nothing here writes to the store.

use std::path::PathBuf;
use std::sync::Arc;

use bytes::Bytes;
use convene_formats::Report;
use convene_formats::desk::Edit;
use convene_heuristics::SlotSet;
use jiff::Timestamp;
use serde_json::json;

use crate::serve::memory::Budget;
use crate::serve::store::EventDir;
use crate::serve::{Author, EventId, Marks, Name, Refusal, Request, Snapshot, uploads};

/// An action of the organiser or of an attendee.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Proposal {
    Edit(Request),
    /// Cancels a meeting because one of its people has declined it.
    Decline {
        id: String,
        by: String,
    },
    /// Undoes the edit of this number.
    Undo(u32),
    /// Replaces someone's marks.
    Marks {
        name: String,
        slots: SlotSet,
    },
    /// Publishes this version again.
    Rollback(u32),
    /// Replaces one of the event's files.
    File {
        name: String,
        content: Bytes,
    },
}

/// What the planner has to do for a proposal.
#[derive(Clone)]
pub(in crate::serve) enum Step {
    /// Store the edits. The edit with this number was added or undone.
    Edits {
        number: u32,
        is_undo: bool,
    },
    /// Store the marks, which have changed for this person.
    Marks(String),
    Rollback(u32),
    Write(PathBuf, Bytes),
}

#[derive(Clone)]
pub(in crate::serve) struct Prepared {
    pub(in crate::serve) step: Step,
    /// The snapshot with the files, marks and edits that the proposal leads to. Its other fields
    /// are unchanged.
    pub(in crate::serve) next: Snapshot,
    /// The resulting schedule, or `None` if finding it takes a search.
    pub(in crate::serve) outcome: Option<Report>,
}

/// What is needed to prepare or preview a proposal.
pub(in crate::serve) struct ProposalContext<'a> {
    pub(in crate::serve) id: &'a EventId,
    pub(in crate::serve) dir: &'a EventDir,
    pub(in crate::serve) snapshot: &'a Snapshot,
    pub(in crate::serve) now: Timestamp,
    pub(in crate::serve) budget: &'a Budget,
    pub(in crate::serve) threads: usize,
}

impl ProposalContext<'_> {
    pub(in crate::serve) fn prepare(&self, proposal: &Proposal) -> Result<Prepared, Refusal> {
        let mut next = self.snapshot.clone();
        let (step, outcome) = match proposal {
            Proposal::Edit(request) => self.enter(request.clone(), None, &mut next)?,
            Proposal::Decline { id, by } => {
                let cancel = Name::Text(id.clone());
                self.enter(Request::Cancel { cancel }, Some(by.clone()), &mut next)?
            }
            &Proposal::Undo(number) => {
                Arc::make_mut(&mut next.edits).retain(|it| it.number != number);
                (
                    Step::Edits {
                        number,
                        is_undo: true,
                    },
                    self.undone(number, &next)?,
                )
            }
            Proposal::Marks { name, slots } => {
                let event = self.snapshot.draft()?.event();
                let person = self.snapshot.marker(name)?;
                Marks::set(
                    Arc::make_mut(&mut next.marks),
                    event,
                    person,
                    Author::Hand,
                    slots,
                );
                (Step::Marks(event.people[person].to_owned()), None)
            }
            &Proposal::Rollback(number) => {
                let earlier = self.snapshot.version(self.dir, number)?;
                (
                    Step::Rollback(number),
                    Some(next.restored(&earlier, self.now)?),
                )
            }
            Proposal::File { name, content } => {
                let (path, loaded) = uploads::load_with(self.snapshot, name, content)?;
                let fits = self
                    .budget
                    .room_for(self.id, &loaded.event.problem, self.threads);
                fits.map_err(Refusal::conflict)?;
                next.load(loaded);
                (Step::Write(path, content.clone()), None)
            }
        };
        // If the inputs are again those of the published version, that version is the outcome.
        let published = next
            .published
            .as_ref()
            .filter(|it| it.inputs.is_same(&next.inputs()));
        let published = published.filter(|_| !matches!(step, Step::Rollback(_)));
        let outcome = published.map(|it| Report::clone(&it.report)).or(outcome);
        Ok(Prepared {
            step,
            next,
            outcome,
        })
    }

    /// Adds an edit to those of `next`.
    fn enter(
        &self,
        request: Request,
        by: Option<String>,
        next: &mut Snapshot,
    ) -> Result<(Step, Option<Report>), Refusal> {
        let ((edit, outcome), version) = (self.edit(&request)?, next.published_number());
        let number = Arc::make_mut(&mut next.edits).push(request, edit, by, self.now, version);
        Ok((
            Step::Edits {
                number,
                is_undo: false,
            },
            outcome,
        ))
    }

    fn edit(&self, request: &Request) -> Result<(Edit, Option<Report>), Refusal> {
        let (planning, draft) = self.snapshot.base(self.now)?;
        let alone = |edit| (edit, None);
        let with_outcome = |(edit, report)| (edit, Some(report));
        let made = match request {
            Request::Add { add } => self.snapshot.desk()?.adding(json!(add), &draft).map(alone),
            Request::AddPerson { add_person } => self
                .snapshot
                .desk()?
                .adding_person(json!(add_person))
                .map(alone),
            Request::Cancel { cancel } => planning.cancelling(&cancel.to_string()).map(alone),
            Request::Missed { missed } => planning.missing(&missed.to_string()).map(alone),
            Request::Move {
                r#move,
                slot,
                place,
            } => {
                let (id, slot) = (r#move.to_string(), slot.to_string());
                let place = place.as_ref().map(ToString::to_string);
                planning
                    .moving(&draft, &id, &slot, place.as_deref())
                    .map(with_outcome)
            }
            Request::Seat { seat, group, swap } => {
                let (name, group) = (seat.to_string(), group.to_string());
                let swap = swap.as_ref().map(ToString::to_string);
                planning
                    .seating(&draft, &name, &group, swap.as_deref())
                    .map(with_outcome)
            }
        };
        made.map_err(Refusal::conflict)
    }

    /// The draft with the changes of edit `number` reverted, if that is possible without a search.
    fn undone(&self, number: u32, next: &Snapshot) -> Result<Option<Report>, Refusal> {
        let entry = self.snapshot.edits.get(number);
        let entry =
            entry.ok_or_else(|| Refusal::missing(format_args!("there is no edit {number}")))?;
        self.snapshot.require_open()?;
        let Ok((_, draft)) = self.snapshot.base(self.now) else {
            return Ok(None);
        };
        let its_version = self
            .snapshot
            .version(self.dir, entry.version.unwrap_or(0) + 1)
            .ok();
        let changes = its_version
            .as_ref()
            .map_or(&draft.changes, |it| &it.report.changes);
        let planning = next.planning(next.desk()?, self.now);
        Ok(planning.undoing(&entry.edit, &draft, changes))
    }
}
