//! What a header that is not read seems to mean, in the languages that job tables come in.
//!
//! A match never gives a column a role. It only stops the column from being ignored unasked.

use crate::words::{is_among, squash, words};

pub(super) fn is_deadline(header: &str) -> bool {
    squash(header).starts_with("deadline")
}

/// A meaning, by lists in lower case and without accents.
pub(super) struct Meaning {
    /// Found anywhere in the header, once its spaces and punctuation are gone.
    parts: &'static str,
    /// Found as whole words.
    words: &'static str,
    /// The whole header.
    whole: &'static str,
    /// Found with a slip of the finger too.
    misspelt: &'static str,
    /// Words that give the header another meaning.
    unless: &'static str,
}

const NONE: Meaning = Meaning { parts: "", words: "", whole: "", misspelt: "", unless: "" };

/// Words that make a number a count, a price or a label.
const NO_TIME: &str = "qty quantity count amount balance stock price cost costs fee rate version no nr \
    number id code zip postcode km miles machine machines menge anzahl preis kosten temp temperature";

pub(super) const RELEASE: Meaning = Meaning {
    parts: "releas arriv submit submiss earliest availab eligib notbefore waituntil holduntil startafter startdate starttime \
        queued enqueu receiv receipt created creation orderdate ordertime orderday orderedat orderedon \
        dateordered dateoforder orderplaced entrytime entrydate entered opened readytime readydate \
        checkin freigab freigegeben ankunft eingang eingegangen bereitstell verfugbar fruhest \
        startzeit starttermin startdatum bestelldat auftragsdat anliefer disponib liberat liberac \
        lancement lanzamiento llegada chegada rilascio plustot vrijgave aankomst beschikbaar vroegste \
        ankomst tillganglig tidigast dostepn przyby gotowos uwolni zwolnien saapum uvolnen prichod \
        erkez serbest поступ готовн прибыт начал выпуск доступ 到达 到達 释放 釋放 就绪 开始 開始 最早 \
        到着 投入 着手 リリース 도착 시작",
    words: "start starts starting begin beginn ready rel rls avail arr eta bereit dispo debut inicio inizio varis gelis hazir",
    whole: "at rt rd es est ab from head heads offset placed t0 r0",
    misspelt: "release releasedate releasetime arrival arrivaltime earliest",
    unless: NO_TIME,
};

pub(super) const DUE: Meaning = Meaning {
    parts: "duedat dewdat duetim deadl deliver promis latest needby neededby requiredby requireddate \
        daterequired requestdate requesteddate shipby shipdate finishby targetdate targetend targetfinish \
        targetcompl expir cutoff fallig frist liefer endtermin solltermin spatest echeance livraison \
        delai datelimite fechalimite entrega vencimiento vencimento plazo prazo scadenz consegna leverdat \
        levering uiterlijk vervaldat forfall leverans teslim hatarido срок дедлайн 交期 截止 到期 交货 \
        納期 期限 締切 납기 마감",
    words: "due deu termin termine sla",
    whole: "dl ddl target dute",
    misspelt: "duedate duetime deadline",
    unless: NO_TIME,
};

pub(super) const WEIGHT: Meaning = Meaning {
    parts: "weight priorit importan urgen penalt latecost delaycost costofdelay tardinesscost \
        latenesscost gewicht dringlich wichtig strafkosten poids ponder priorid penalid penalit \
        priorytet agirlik oncelik приоритет штраф 权重 權重 优先 優先 重み 重要 가중치 우선",
    words: "prio pri wt wgt wght peso waga vikt vaegt vekt paino vaha вес",
    whole: "",
    misspelt: "weight weights priority",
    unless: "kg kgs g lb lbs oz t ton tons tonne tonnes gram grams gross net brutto netto shipping \
        pallet bruttogewicht nettogewicht height heights eight earliness",
};

pub(super) const DATE: Meaning = Meaning {
    parts: "timestamp datetime 日期 日付 날짜",
    words: "date datum fecha дата tarih",
    ..NONE
};

/// A label, whose digits may happen to form a date.
pub(super) const LABEL: Meaning = Meaning {
    words: "no nr num number id code sku ref serial nummer",
    unless: "date datum day",
    ..NONE
};

/// Clock times that are lengths, and so no release.
pub(super) const LENGTH: Meaning = Meaning {
    parts: "limit cpu duration elapsed wait setup changeover runtime walltime dauer",
    ..NONE
};

pub(super) const PRECEDENCE: Meaning = Meaning {
    parts: "predec preced prereq depend successor blockedby blocker waitfor waitsfor runafter \
        runsafter comesafter mustfollow upstream vorganger vorgaenger nachfolger abhangig anteced \
        prealable voorganger poprzedn предшеств зависим 前置 紧前 先行 依赖 선행",
    words: "pred preds deps",
    misspelt: "predecessor predecessors",
    ..NONE
};

/// Precedence, if the cells name jobs.
pub(super) const LINK: Meaning = Meaning {
    words: "after before link links follows following requires needs parent parents prev previous prior next dep prec succ blocks nach apres",
    unless: "qty quantity count amount price cost",
    ..NONE
};

pub(super) const SETUP: Meaning = Meaning {
    parts: "setup changeover rustzeit ruestzeit umrust reglage preparacion omsteltijd przezbroj 段取 换型",
    words: "rusten",
    unless: "cost costs fee price id no code family group type class kosten",
    ..NONE
};

pub(super) const MACHINE: Meaning = Meaning {
    parts: "allowedline eligibleline machine maschine macchina maquina maszyn workcent arbeitsplatz allowedon станок 机器 機械",
    words: "resource resources",
    whole: "allowed eligible eligibility runson runon canrunon",
    unless: "cost costs rate price hours hour time kosten",
    ..NONE
};

/// What makes a column of machines a restriction even if all its cells are alike.
pub(super) const RESTRICTION: Meaning =
    Meaning { parts: "allow eligib permit required only capable compatible qualified", ..NONE };

/// Machines that a job may not use.
pub(super) const BARRED: Meaning = Meaning {
    parts: "forbiddenmachine excludedmachine ineligible notallowed cannotrun disallowed prohibitedmachine",
    whole: "noton forbidden",
    ..NONE
};

/// A mark that a due date may not be missed.
pub(super) const HARD: Meaning = Meaning {
    whole: "hard ishard strict harddeadline deadlinehard deadlinetype deadlineishard harddue",
    ..NONE
};

pub(super) const FAMILY: Meaning = Meaning {
    parts: "famil setupgroup setupclass setuptype setupcode changeovergroup changeoverclass rustgruppe",
    whole: "group class type category fam",
    ..NONE
};

pub(super) const FIXED: Meaning = Meaning {
    words: "fixed frozen pinned locked fixiert",
    unless: "cost costs fee price rate",
    ..NONE
};

pub(super) const EARLINESS: Meaning =
    Meaning { parts: "earliness earlypenalty earlycost earlyweight", ..NONE };

pub(super) const DOWNTIME: Meaning = Meaning { parts: "downtime machineready unavailab", ..NONE };

pub(super) const DEADLINE: Meaning = Meaning {
    parts: "deadline latestfinish latestend latestcompl lateststart latestdate mustfinish mustend notafter nolaterthan dropdead harddue",
    misspelt: "deadline",
    ..NONE
};

/// The name of a sheet that holds rules which are read only from the jobs' own sheet, if at all.
pub(super) const RULES: Meaning = Meaning {
    parts: "predec preced dependenc eligib allowedmachine compatib fixedjob frozen deadlines",
    ..NONE
};

pub(super) const OPERATION: Meaning = Meaning {
    parts: "operation operac operaz routing arbeitsgang vorgang schritt bewerking операц 工序 工程",
    words: "op ops opno oper step steps stage phase seq sequence etape etapa fase avo station",
    unless: "operator cost",
    ..NONE
};

/// A number under such a header is plainly no release, in a table whose language is unknown.
pub(super) const IRRELEVANT: Meaning = Meaning {
    parts: "quanti cantidad menge anzahl stuck aantal antal ilosc adet количеств 数量 수량 price preis prix \
        precio preco prezzo prijs cena fiyat цена 价格 単価 cost kosten cout custo koszt betrag montant \
        importe importo wert valeur valor umsatz kund client customer klant klient клиент 客户 顧客 \
        farbe couleur colo kleur numer nummer номер 编号 番号 auftrag commande pedido ordine zlecen \
        artik artic material produ lange breite hohe longueur largeur hauteur volum grosse taille temp \
        charge postal",
    words: "id nr no num n pos qty qte stk pcs pris lot los plz zip kg mm cm eur usd code codigo ref index",
    ..NONE
};

/// The words of a length in English, whose other headers the lists above know well.
pub(super) const ENGLISH: Meaning = Meaning {
    parts: "time duration elapsed hour minute second day length effort work process estimat size run burst",
    words: "min mins hrs sec secs len dur p",
    ..NONE
};

impl Meaning {
    pub fn fits(&self, header: &str) -> bool {
        let words = words(header);
        let whole = words.concat();
        let is_slip = |known: &str| {
            let most = if known.len() >= 10 { 2 } else { 1 };
            let is_near = |word: &String| {
                word.len().abs_diff(known.len()) <= most
                    && strsim::damerau_levenshtein(word, known) <= most
            };
            words.iter().chain([&whole]).any(is_near)
        };
        !whole.is_empty()
            && !words.iter().any(|word| is_among(word, self.unless))
            && (self.parts.split_whitespace().any(|part| whole.contains(part))
                || words.iter().any(|word| is_among(word, self.words))
                || is_among(&whole, self.whole)
                || self.misspelt.split_whitespace().any(is_slip))
    }
}
