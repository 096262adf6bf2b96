//! The names of months and weekdays in the languages that polls are most often exported in.
//!
//! They are in lower case and without accents, English first. Any start of a name stands for it.

const MONTHS: &[&str] = &[
    "january february march april may june july august september october november december",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "janner feber mrz",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "gener febrer marc abril maig juny juliol agost setembre octubre novembre desembre",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "jan feb mrt",
    "januari februari marts april maj juni juli augusti september oktober november desember",
    "styczen luty marzec kwiecien maj czerwiec lipiec sierpien wrzesien pazdziernik listopad grudzien",
    "январь февраль март апрель маи июнь июль август сентябрь октябрь ноябрь декабрь",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
];

const WEEKDAYS: &[&str] = &[
    "mondays tuesdays wednesdays thursdays fridays saturdays sundays",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lunes martes miercoles jueves viernes sabado domingo",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
    "segunda terca quarta quinta sexta sabado domingo",
    "dilluns dimarts dimecres dijous divendres dissabte diumenge",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "mandag tisdag onsdag torsdag fredag lordag sondag",
    "mandag tirsdag onsdag torsdag fredag lørdag søndag",
    "poniedziałek wtorek sroda czwartek piatek sobota niedziela",
    "пн вт ср чт пт сб вс",
];

/// Words within a date that say nothing: the `th` of `18th`, the `de` of `18 de marzo`.
pub(super) const FILLERS: &[&str] = &[
    "st", "nd", "rd", "th", "er", "of", "the", "de", "del", "den", "feira", "t", "at", "from", "a",
    "um", "kl", "г", "年", "月", "日",
];

/// The month that `word` names, from 1.
pub(super) fn month(word: &str) -> Option<i8> {
    let months = meanings(MONTHS, word, 3);
    (months.is_power_of_two()).then(|| months.trailing_zeros() as i8 + 1)
}

/// A bit for each weekday that `word` may name, from Monday.
pub(super) fn weekdays(word: &str) -> u8 {
    meanings(WEEKDAYS, word, 2) as u8
}

fn meanings(languages: &[&str], word: &str, shortest: usize) -> u16 {
    if word.chars().count() < shortest {
        return 0;
    }
    let in_language = |names: &&str| {
        let matches = names
            .split(' ')
            .enumerate()
            .filter(|(_, name)| name.starts_with(word));
        matches.fold(0, |bits, (index, _)| bits | 1 << index)
    };
    match in_language(&languages[0]) {
        0 => languages.iter().map(in_language).fold(0, |a, b| a | b),
        english => english,
    }
}
