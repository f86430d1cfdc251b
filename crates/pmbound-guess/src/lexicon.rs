//! What a header or a cell seems to mean, in the languages that job tables come in.
//!
//! These lists only sharpen what the look of the cells shows. In a table of rules, a column that
//! they miss is doubted, not dropped.

use pmbound_values::words::{is_among, squash, words};

pub fn is_deadline(header: &str) -> bool {
    squash(header).starts_with("deadline")
}

/// A meaning, by lists in lower case and without accents.
pub struct Sense {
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

const NONE: Sense = Sense { parts: "", words: "", whole: "", misspelt: "", unless: "" };

/// Words that make a number a count, a price or a label.
const NO_TIME: &str = "qty quantity count amount balance stock price cost costs fee rate version no nr \
    number id code zip postcode km miles machine machines menge anzahl preis kosten temp temperature";

pub const RELEASE: Sense = Sense {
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

pub const DUE: Sense = Sense {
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

pub const WEIGHT: Sense = Sense {
    parts: "weight priorit importan urgen penalt latecost delaycost costofdelay tardinesscost \
        latenesscost gewicht dringlich wichtig strafkosten poids ponder priorid penalid penalit \
        priorytet agirlik oncelik приоритет штраф 权重 權重 优先 優先 重み 重要 가중치 우선",
    words: "prio pri wt wgt wght peso waga vikt vaegt vekt paino vaha вес",
    whole: "",
    misspelt: "weight weights priority",
    unless: "kg kgs g lb lbs oz t ton tons tonne tonnes gram grams gross net brutto netto shipping \
        pallet bruttogewicht nettogewicht height heights eight earliness",
};

pub const DATE: Sense = Sense {
    parts: "timestamp datetime 日期 日付 날짜",
    words: "date datum fecha дата tarih",
    ..NONE
};

/// A label, whose digits may happen to form a date.
pub const LABEL: Sense = Sense {
    words: "no nr num number id code sku ref serial nummer",
    unless: "date datum day",
    ..NONE
};

/// Clock times that are lengths, and so no release.
pub const LENGTH: Sense = Sense {
    parts: "limit cpu duration elapsed wait setup changeover runtime walltime dauer",
    ..NONE
};

pub const PRECEDENCE: Sense = Sense {
    parts: "predec preced prereq depend successor blockedby blocker waitfor waitsfor runafter \
        runsafter comesafter mustfollow upstream vorganger vorgaenger nachfolger abhangig anteced \
        prealable voorganger poprzedn предшеств зависим 前置 紧前 先行 依赖 선행",
    words: "pred preds deps",
    misspelt: "predecessor predecessors",
    ..NONE
};

/// Precedence, if the cells name jobs.
pub const LINK: Sense = Sense {
    words: "after before link links follows following requires needs parent parents prev previous prior next dep prec succ blocks nach apres",
    unless: "qty quantity count amount price cost",
    ..NONE
};

pub const SETUP: Sense = Sense {
    parts: "setup changeover rustzeit ruestzeit umrust reglage preparacion omsteltijd przezbroj 段取 换型",
    words: "rusten",
    unless: "cost costs fee price id no code family group type class kosten",
    ..NONE
};

pub const MACHINE: Sense = Sense {
    parts: "allowedline eligibleline machine maschine macchina maquina maszyn workcent arbeitsplatz allowedon станок 机器 機械",
    words: "resource resources",
    whole: "allowed eligible eligibility runson runon canrunon",
    unless: "cost costs rate price hours hour time kosten",
    ..NONE
};

/// What makes a column of machines a restriction even if all its cells are alike.
pub const RESTRICTION: Sense =
    Sense { parts: "allow eligib permit required only capable compatible qualified", ..NONE };

/// Machines that a job may not use.
pub const BARRED: Sense = Sense {
    parts: "forbiddenmachine excludedmachine ineligible notallowed cannotrun disallowed prohibitedmachine",
    whole: "noton forbidden",
    ..NONE
};

/// A mark that a due date may not be missed.
pub const HARD: Sense = Sense {
    whole: "hard ishard strict harddeadline deadlinehard deadlinetype deadlineishard harddue",
    ..NONE
};

pub const FAMILY: Sense = Sense {
    parts: "famil setupgroup setupclass setuptype setupcode changeovergroup changeoverclass rustgruppe",
    whole: "group class type category fam",
    ..NONE
};

pub const FIXED: Sense = Sense {
    words: "fixed frozen pinned locked fixiert",
    unless: "cost costs fee price rate",
    ..NONE
};

pub const EARLINESS: Sense =
    Sense { parts: "earliness earlypenalty earlycost earlyweight", ..NONE };

pub const DOWNTIME: Sense = Sense { parts: "downtime machineready unavailab", ..NONE };

pub const DEADLINE: Sense = Sense {
    parts: "deadline latestfinish latestend latestcompl lateststart latestdate mustfinish mustend notafter nolaterthan dropdead harddue",
    misspelt: "deadline",
    ..NONE
};

/// The name of a sheet that holds rules which are read only from the jobs' own sheet, if at all.
pub const RULES: Sense = Sense {
    parts: "predec preced dependenc eligib allowedmachine compatib fixedjob frozen deadlines",
    ..NONE
};

pub const OPERATION: Sense = Sense {
    parts: "operation operac operaz routing arbeitsgang vorgang schritt bewerking операц 工序 工程",
    words: "op ops opno oper step steps stage phase seq sequence etape etapa fase avo station",
    unless: "operator cost",
    ..NONE
};

/// A number under such a header is plainly no release, in a table whose language is unknown.
pub const IRRELEVANT: Sense = Sense {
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
pub const ENGLISH: Sense = Sense {
    parts: "time duration elapsed hour minute second day length effort work process estimat size run burst",
    words: "min mins hrs sec secs len dur p",
    ..NONE
};

/// A header of what happened or was asked for, and so of no rule: a log's times, a past machine.
pub const RECORD: Sense = Sense {
    parts: "actual previous cpu wait elapsed requested timelimit walltime think slack leadtime tardiness lateness \
        flowtime completiontime turnaround response invoice shipped modified updated printed exported reserved suspended",
    words: "last ist was old avg mean average median std age planned estimated estimate late delay",
    unless: "per je pro par por each finish end",
    ..NONE
};

/// A time for each piece.
pub const PER_PIECE: Sense = Sense {
    parts: "cycletime zykluszeit stuckzeit taktzeit timeper durationper minutesper secondsper hoursper unittime piecetime",
    ..NONE
};

/// An end, and a limit. A header with both is that of a deadline.
pub const END: Sense = Sense {
    words: "end ends ende finish finished completion complete completed done fin fine",
    ..NONE
};
pub const LIMIT: Sense =
    Sense { words: "max maximum maximal last limit limite bound ub hard final must tope", ..NONE };

/// A cell that says that a job is still to be done.
pub const OPEN: Sense = Sense {
    whole: "open new released planned todo offen neu freigegeben geplant abierto abierta pendiente ouvert afaire aperto aberto",
    ..NONE
};

/// A cell that says that a job or a stop is over or withdrawn.
pub const CLOSED: Sense = Sense {
    parts: "cancel storn annul anulad",
    whole: "done closed finished complete completed shipped onhold hold rejected deleted erledigt fertig gesperrt \
        abgeschlossen cerrado cerrada terminado terminada termine cloture chiuso concluido",
    ..NONE
};

/// A cell that says that a machine is out of use.
pub const DOWN: Sense = Sense {
    parts: "outoforder outofservice broken offline inactiv inaktiv unavailab defe averia panne guast ausserbetrieb außerbetrieb \
        fueradeservicio horsservice decommission",
    words: "down off stopped retired disabled repair",
    whole: "maintenance wartung mantenimiento",
    ..NONE
};

/// A header or a cell that says that work is possible.
pub const WORKING: Sense = Sense {
    words: "available availability open working work workday active enabled use used up online operational \
        verfugbar aktiv disponible activo activa actif attivo",
    unless: "not non no un out off from at until hours hour time order",
    ..NONE
};

/// A header or a cell that names a break.
pub const BREAK: Sense = Sense {
    words: "break breaks lunch meal dinner pause pausa pauze mittagspause mittagessen fruhstuck fruhstuckspause almuerzo \
        descanso comida dejeuner repas pranzo almoco rast przerwa перерыв обед 休憩 午休",
    unless: "before after pre post vor nach antes despues avant apres incl with without",
    ..NONE
};

/// A header of remarks, which say why and not what.
pub const REMARK: Sense = Sense {
    parts: "reason comment remark descri beschreib bezeichn bemerk kommentar anmerk observa omschrijv opmerk motiv \
        przyczyn причин коммент примечан 原因 理由 备注 備考",
    words: "cause note notes why what grund ursache notiz anlass causa nota notas raison motif remarque reden orsak powod uwagi opis",
    ..NONE
};

/// A header of what plainly does not bear on a plan, in a table of rules.
pub const HARMLESS: Sense = Sense {
    parts: "custom client kunde tonn manufactur hersteller fabrican vendor supplier lieferant locat standort ubicac emplacement \
        depart abteil operator operari operateur bediener technic techniker responsa verantwort supervis serial serien \
        invent install purchas baujahr creat modif updat author ticket",
    words: "type typ tipo kind art category kategorie categoria class group gruppe grupo groupe model modell modelo modele brand make marke marca \
        site plant hall halle building area zone room bay owner contact crew team by cost costs kosten coste cout price preis \
        year age kw kg colour color id no nr code name nom nombre nome planned",
    ..NONE
};

/// A header or a title of money.
pub const MONEY: Sense = Sense {
    parts: "kosten",
    words: "cost costs price prices fee fees penalty eur euro euros usd dollar dollars gbp chf coste costes costo costi cout couts custo custos koszt preis",
    unless: "time times zeit minutes min hours",
    ..NONE
};

impl Sense {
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
