//! `generate`: a made-up event of any size.

use std::process::ExitCode;

use clap::{Args, Subcommand};
use convene_formats::generate::{B2b, Courses, Groups, MakeUp, Requests, Travel};

use super::emit::Destination;
use super::input::Aim;
use super::output;
use crate::failure::Failure;

#[derive(Args)]
pub(crate) struct GenerateArgs {
    #[command(subcommand)]
    kind: Kind,
    /// The seed of the random choices
    #[arg(
        long,
        global = true,
        env = "CONVENE_SEED",
        value_name = "N",
        default_value_t = 1
    )]
    seed: u64,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Subcommand)]
enum Kind {
    /// Pair meetings at tables
    B2b {
        #[command(flatten)]
        sizes: B2bSizes,
        /// Tables [default: a tenth more than the meetings need]
        #[arg(long, value_name = "N")]
        tables: Option<u32>,
    },
    /// Buyers and sellers who rank more of each other than there is time for
    Requests(RequestsSizes),
    /// A term with a full weekly timetable and some holidays
    MakeUp(MakeUpSizes),
    /// A weekly timetable of courses
    Courses(CoursesSizes),
    /// Meetings with travel between them. Reports their density and tightness
    Travel(TravelSizes),
    /// Groups of people who are free at random
    Groups {
        #[command(flatten)]
        sizes: GroupsSizes,
        /// What the event aims for
        #[arg(long, default_value = "pairs", ignore_case = true)]
        objective: Aim,
    },
}

/// Declares an arguments struct for each generator. Each listed field becomes an option, whose
/// default is the generator's.
macro_rules! sizes {
    ($($name:ident for $generator:ident { $($field:ident: $help:literal,)* })*) => {$(
        #[derive(Args)]
        struct $name {$(
            #[arg(long, help = $help, value_name = "N", default_value_t = $generator::default().$field)]
            $field: u32,
        )*}

        impl $name {
            fn seeded(&self, seed: u64) -> $generator {
                let mut generator = $generator::default();
                $(generator.$field = self.$field;)*
                generator.seed = seed;
                generator
            }
        }
    )*};
}

sizes! {
    B2bSizes for B2b {
        people: "Companies",
        meetings: "Meetings",
        days: "Days",
        per_day: "Slots a day",
    }
    RequestsSizes for Requests {
        buyers: "Buyers",
        sellers: "Sellers. There are tables for three in four",
        wishes: "How many of the other side each one ranks",
        per_day: "Slots",
        max_meetings: "The most meetings of a buyer",
    }
    MakeUpSizes for MakeUp {
        weeks: "Weeks of the term",
        days: "Teaching days a week",
        per_day: "Slots a day",
        rooms: "Rooms",
        room_types: "Types of room",
        staff: "Teachers",
        years: "Year groups",
        groups: "Tutorial groups a year",
        holidays: "Days that are closed",
    }
    CoursesSizes for Courses {
        lectures: "Lectures of all courses together",
        rooms: "Rooms",
        curricula: "Curricula",
        days: "Days",
        per_day: "Slots a day",
    }
    TravelSizes for Travel {
        meetings: "Meetings, each at a site of its own",
        agents: "Agents",
        per_agent: "Meetings for each agent",
        slots: "Slots",
        min_distance: "The least distance between two sites, in slots",
        max_distance: "The greatest distance between two sites, in slots",
    }
    GroupsSizes for Groups {
        people: "People",
        days: "Days",
        per_day: "Slots a day",
        min_size: "The least size of a group",
        max_size: "The greatest size of a group",
        free: "The chance that someone is free in a slot, in per cent",
    }
}

pub(crate) fn run(args: &GenerateArgs) -> Result<ExitCode, Failure> {
    let generated = match &args.kind {
        Kind::B2b { sizes, tables } => {
            let mut generator = sizes.seeded(args.seed);
            generator.tables = *tables;
            generator.generate()
        }
        Kind::Requests(sizes) => sizes.seeded(args.seed).generate(),
        Kind::MakeUp(sizes) => sizes.seeded(args.seed).generate(),
        Kind::Courses(sizes) => sizes.seeded(args.seed).generate(),
        Kind::Travel(sizes) => sizes.seeded(args.seed).generate(),
        Kind::Groups { sizes, objective } => {
            let mut generator = sizes.seeded(args.seed);
            generator.objective = objective.objective();
            generator.generate()
        }
    };
    let generated = generated.map_err(Failure::input)?;
    output::tell(&generated.summary);
    args.destination.deliver(&generated.yaml, &[])
}
