//! The names of months and weekdays in the languages that Rallly and Framadate ship.
//!
//! They are in lower case and without accents, with other forms after a `/`. A prefix of a name
//! also matches it. The short forms come from Day.js and the Unicode CLDR, which the polls use.

/// Each language's months and weekdays. For a word that is in several languages, the earlier
/// language wins.
#[rustfmt::skip]
const LANGUAGES: &[(&str, &str)] = &[
    ("january february march april may june july august september october november december",
     "mondays tuesdays wednesdays thursdays fridays saturdays sundays"),
    ("janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
     "lundi mardi mercredi jeudi vendredi samedi dimanche"),
    ("januar/janner februar/feber marz/mrz april mai juni juli august september oktober november dezember",
     "montag dienstag mittwoch donnerstag freitag samstag sonntag"),
    ("enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
     "lunes martes miercoles jueves viernes sabado domingo"),
    ("gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
     "lunedi martedi mercoledi giovedi venerdi sabato domenica"),
    ("janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
     "segunda terca quarta quinta sexta sabado domingo"),
    ("gener febrer marc abril maig juny juliol agost/ag setembre octubre novembre desembre",
     "dilluns/dl dimarts/dt dimecres/dc dijous/dj divendres/dv dissabte/ds diumenge/dg"),
    ("januari februari maart/mrt april mei juni juli augustus september oktober november december",
     "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag"),
    ("januari februari mars april maj juni juli augusti september oktober november december",
     "mandag tisdag onsdag torsdag fredag lordag sondag"),
    ("januar februar marts/mars april maj/mai juni juli august september oktober november desember/december",
     "mandag tirsdag onsdag torsdag fredag lørdag søndag"),
    ("styczen/stycznia luty/lutego marzec/marca kwiecien/kwietnia maja czerwiec/czerwca lipiec/lipca \
      sierpien/sierpnia wrzesien/wrzesnia pazdziernika listopada grudzien/grudnia",
     "poniedziałek/pn wtorek sroda czwartek piatek/pt sobota/sb niedziela/ndz"),
    ("январь/января февраль/февраля марта апрель/апреля маи/мая июнь/июня июль/июля августа \
      сентябрь/сентября октябрь/октября ноябрь/ноября декабрь/декабря",
     "понедельник/пнд вторник/втр среда/срд четверг/чтв пятница/птн суббота/сбт воскресенье/вск"),
    ("leden/ledna unora brezen/brezna duben/dubna kveten/kvetna cerven/cervna/cvn cervenec/cervence/cvc \
      srpen/srpna zari rijen/rijna listopadu prosinec/prosince",
     "pondeli utery streda ctvrtek patek sobota nedele"),
    ("januara februara marec/marca aprila maja juna jula augusta september oktober november december",
     "pondelok utorok streda stvrtok piatok sobota nedela"),
    ("sijecanj/sijecnja veljaca/veljace ozujak/ozujka travanj/travnja svibanj/svibnja lipanj/lipnja \
      srpanj/srpnja kolovoza rujan/rujna listopada studeni/studenoga prosinac/prosinca",
     "ponedjeljak utorak srijeda cetvrtak petak subota nedjelja"),
    ("januar februar marcius aprilis majus junius julius augusztus szeptember oktober november december",
     "hetfo/h kedd/k szerda csutortok pentek/p szombat vasarnap/v"),
    ("tammikuuta helmikuuta maaliskuuta huhtikuuta toukokuuta kesakuuta heinakuuta elokuuta syyskuuta \
      lokakuuta marraskuuta joulukuuta",
     "maanantai tiistai keskiviikko torstai perjantai lauantai sunnuntai"),
    ("ocak subat mart nisan mayıs haziran temmuz agustos eylul ekim kasım aralık",
     "pazartesi/pts/pzt salı carsamba persembe cuma/cum cumartesi/cts/cmt pazar/paz"),
    ("urtarrila otsaila martxoa apirila maiatza ekaina uztaila abuztua iraila urria azaroa abendua",
     "astelehena/al asteartea/ar asteazkena/az osteguna/og ostirala/ol/or larunbata/lr igandea"),
    ("xaneiro febreiro marzo abril maio xuno xullo agosto setembro outubro novembro decembro",
     "luns martes mercores xoves venres sabado domingo"),
    ("genier febrier marc abril mai junh julhet agost setembre octobre novembre decembre",
     "diluns/dl dimars/dm dimecres/dc dijous/dj divendres/dv dissabte/ds dimenge/dg"),
    ("genver cʼhwevrer/hwevrer meurzh ebrel mae mezheven/even gouere eost gwengolo here du kerzu",
     "lun meurzh mercʼher yaou gwener sadorn sul"),
    ("ιανουαριος/ιανουαριου φεβρουαριος/φεβρουαριου μαρτιος/μαρτιου απριλιος/απριλιου μαιος/μαιου \
      ιουνιος/ιουνιου ιουλιος/ιουλιου αυγουστος/αυγουστου σεπτεμβριος/σεπτεμβριου οκτωβριος/οκτωβριου \
      νοεμβριος/νοεμβριου δεκεμβριος/δεκεμβριου",
     "δευτερα τριτη τεταρτη πεμπτη παρασκευη σαββατο κυριακη"),
    ("ژانویه فوریه مارس اوریل مه ژوين ژويیه اوت سپتامبر اکتبر نوامبر دسامبر",
     "دوشنبه سهشنبه چهارشنبه پنجشنبه جمعه شنبه یکشنبه"),
    ("มกราคม/มค กุมภาพันธ/กพ มีนาคม/มีค เมษายน/เมย พฤษภาคม/พค มิถุนายน/มิย กรกฎาคม/กค สิงหาคม/สค \
      กันยายน/กย ตุลาคม/ตค พฤศจิกายน/พย ธันวาคม/ธค",
     "จันทร/จ อังคาร/อ พุธ/พ พฤหัสบดี ศุกร/ศ เสาร/ส อาทิตย"),
    // Nynorsk has the months of Bokmål.
    ("", "mandag tysdag onsdag torsdag fredag laurdag sundag"),
    // These languages number their months, and the tokeniser turns those into English names.
    ("", "月曜日/月 火曜日/火 水曜日/水 木曜日/木 金曜日/金 土曜日/土 日曜日/日"),
    ("", "월요일/월 화요일/화 수요일/수 목요일/목 금요일/금 토요일/토 일요일/일"),
    ("", "周一/週一/星期一 周二/週二/星期二 周三/週三/星期三 周四/週四/星期四 周五/週五/星期五 周六/週六/星期六 周日/週日/星期日"),
];

/// How many of the first languages are preferred for a weekday that appears without a date.
const COMMON: usize = 12;

/// Words that are ignored within a date: the `th` of `18th`, the `de` of `18 de marzo`.
#[rustfmt::skip]
pub(super) const FILLERS: &[&str] = &[
    "st", "nd", "rd", "th", "er", "of", "the", "de", "del", "den", "feira", "t", "at", "from", "a",
    "um", "kl", "klo", "г", "d", "c", "viz", "alle", "ore", "as", "om", "cn",
];

/// The English name of a month, from 1.
pub(super) fn month_name(month: u32) -> Option<&'static str> {
    LANGUAGES[0]
        .0
        .split(' ')
        .nth(month.checked_sub(1)? as usize)
}

/// The months that `word` may name, from 1, the likeliest first. `lis` is November in Polish and
/// October in Croatian, so a later language counts only if it has the date's `weekday` too.
pub(super) fn months(word: &str, weekday: Option<&str>) -> Vec<u32> {
    let mut months = Vec::new();
    for (index, &(names, weekdays)) in LANGUAGES.iter().enumerate() {
        let bits = meanings(names, word, 3);
        let has_weekday = || weekday.is_some_and(|it| meanings(weekdays, it, 2) != 0);
        if bits.is_power_of_two() && (months.is_empty() || has_weekday()) {
            months.push(bits.trailing_zeros() + 1);
        }
        if bits != 0 && (index == 0 || months.is_empty() || weekday.is_none()) {
            break;
        }
    }
    months
}

/// A bit for each weekday that `word` may name, starting with Monday. `is_alone` means that no date
/// comes with it, and makes the match stricter.
pub(super) fn weekdays(word: &str, is_alone: bool) -> u8 {
    let within = |languages: &[(&str, &str)]| {
        let bits = languages.iter().map(|it| meanings(it.1, word, 2));
        Some(bits.fold(0, |a, b| a | b) as u8).filter(|&bits| bits != 0)
    };
    // Without a date, a short prefix of a weekday in a rarer language is more likely a name, such
    // as `Ned`.
    let is_clear = !word.is_ascii() || word.len() > 3;
    let rarer = || within(LANGUAGES).filter(|_| !is_alone || is_clear);
    let common = || within(&LANGUAGES[..COMMON]).filter(|_| is_alone);
    within(&LANGUAGES[..1])
        .or_else(common)
        .or_else(rarer)
        .unwrap_or(0)
}

/// A bit for each of `names` that equals `word`. If none does, prefixes of at least `shortest`
/// letters match too.
fn meanings(names: &str, word: &str, shortest: usize) -> u16 {
    if !names.contains(word) {
        return 0;
    }
    let bits = |fits: &dyn Fn(&str) -> bool| {
        let names = names.split_whitespace().enumerate();
        let found = names.filter(|(_, forms)| forms.split('/').any(fits));
        found.fold(0, |bits, (index, _)| bits | 1 << index)
    };
    match bits(&|form| form == word) {
        0 if word.chars().count() >= shortest => bits(&|form| form.starts_with(word)),
        exact => exact,
    }
}
