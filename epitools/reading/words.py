"""What headers and labels mean, going by their words.

The words are English, Portuguese, Spanish and French, with a little German and Italian. They are
listed without case or accents. To teach the reader a new header, add its word to a list below.
"""

import re
import unicodedata
from collections.abc import Iterable, Set
from functools import lru_cache
from itertools import islice, pairwise

#: Phrases whose words would mislead one at a time, with the word that they amount to.
_PHRASES = {
    r"\bnew (york|jersey|mexico|hampshire|zealand|south|caledonia|guinea|brunswick)": "somewhere",
    r"(\bper|\bpor|\bpour|/) ?1[0., ]{2,}": "rate",
    r"\d+[ -]?(days?|dias|jours|tage)\b": "rolling",
    r"\b(positive (tests?|samples?)|(tests?|testes|pruebas) positi[vf][a-z]*)\b": "positives",
    r"\b(non|not|nao|no)[ -]import[a-z]*": "local",
    # Those whom an imported case infected were infected here.
    r"\bimport[a-z]*[ -](related|linked)\b": "local",
    r"\b(linked|related|contacts?|contatos?|contactos?)( [a-z]+){1,3} import[a-z]*": "local",
    r"\banzahl ?fall\b": "cases",
    r"\b(week of|semaine du|semana del?)$": "week start",
    r"\btotal\b.* (no|do|del|du|per|por|par) (dia|day|jour|semana|week|semaine)$": "new cases",
    r"\b(a?cum(?!a[nr]|b|m?ing)[a-z]*|kumul[a-z]*|ytd|to date)\b": "cumulative",
}
#: The most names that a note lists.
MOST_LISTED = 8
#: A range of ages, such as "0-4", "5 a 9", "65+" or "<1".
_AGE_RANGE = re.compile(r"\d ?(-|–|a|to| ) ?\d|\d ?\+|[<>] ?\d")


def fold(text: str) -> str:
    """Return ``text`` without case, accents or extra spaces: "São  Paulo" is "sao paulo"."""
    # Decomposing splits each accent (category Mn) from its letter. Cf is invisible formatting.
    decomposed = unicodedata.normalize("NFKD", text)
    text = "".join(c for c in decomposed if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(text.replace("\N{RIGHT SINGLE QUOTATION MARK}", "'").casefold().split())


def spelling(name: str) -> str:
    """Return what all the spellings of a name share: "Al-Marsa" and "al Marsa." are "almarsa"."""
    name = fold(name)  # beside digits, punctuation has a meaning: "1-4" is not "14"
    return name if re.search(r"\d", name) else re.sub(r"[ .,;:'_*()–-]", "", name) or name


@lru_cache(maxsize=4096)
def words(header: str) -> frozenset[str]:
    """Return the words of a header such as "newCases", "DT_NOTIFIC" or "Nº de casos"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).replace("%", " percent ")
    text = fold(spaced).replace("_", " ")
    for phrase, word in _PHRASES.items():
        text = re.sub(phrase, f" {word} ", text)
    if _AGE_RANGE.search(text):  # the column "age 0-4" holds counts, where "age" holds ages
        text = re.sub(r"\b(age|idade|edad|anos|years)\b", "aged", text)
    return frozenset(re.findall(r"[a-z]+", text))


def mentions(text: str, vocabulary: Set[str]) -> bool:
    """Tell whether any word of ``text`` is in ``vocabulary``."""
    return not words(text).isdisjoint(vocabulary)


def is_total(text: str) -> bool:
    """Tell whether a label calls its row or column a total."""
    return mentions(text, TOTAL)


def totals_first(labels: Iterable[str]) -> list[str]:
    """Put labels such as "All" or "World" first, so that a question is sure to offer them."""
    return sorted(labels, key=lambda label: not mentions(label, EVERYTHING))


def are_groups(labels: Iterable[str]) -> bool:
    """Tell whether labels are separate ages, or all sexes, but for "unknown" and the like."""
    known = [label for label in labels if not is_undated(label)]
    ages = [label for label in known if _AGE_RANGE.search(label) and not re.search(r"\d{3}", label)]
    are_ages = ages == known and not ages_overlap(ages)
    return len(known) > 1 and (are_ages or all(mentions(label, SEXES) for label in known))


def ages_overlap(labels: Iterable[str]) -> bool:
    """Tell whether two ranges of ages share some years, as "65+" and "75+" do.

    Only labels with the same words are compared, since "6-11 months" is no part of "5-9 years".
    """
    spans = []
    for label in filter(_AGE_RANGE.search, labels):
        ages = [float(number) for number in re.findall(r"\d+", label)]
        if re.search(r"[+>]", label):
            ages.append(float("inf"))
        elif "<" in label:
            ages = [0, ages[-1]]
        spans.append((sorted(words(label)), ages[-2], ages[-1]))
    return any(a[0] == b[0] and b[1] < a[2] for a, b in pairwise(sorted(spans)))


def is_delay(header: str) -> bool:
    """Tell whether a header names the delay of a report, as "lag" and "days to report" do."""
    of_report = any(word.startswith(("report", "notif")) for word in words(header))
    named = mentions(header, DELAY) or (of_report and mentions(header, {"days", "dias", "weeks"}))
    return named and not mentions(header, CASES)


def is_undated(text: str) -> bool:
    """Tell whether a cell is blank, or says that its date is not known."""
    return text.casefold() in NO_DATE


def listing(items: Iterable[object], most: int = MOST_LISTED, width: int = 60) -> str:
    """List up to ``most`` items, each cut to ``width`` characters, and count the others."""
    rest = iter(items)
    shown = ", ".join(str(item)[:width] for item in islice(rest, most))
    more = sum(1 for _ in rest)
    return f"{shown} (+{more})" if more else shown


def _vocabulary(text: str) -> frozenset[str]:
    """Make a set of the words in ``text``."""
    return frozenset(text.split())


# Words for time.
DAY = _vocabulary("day dia jour giorno")
MONTH = _vocabulary("month mes mois monat mese")
YEAR = _vocabulary("year yr ano anio annee jahr meldejahr anno epiyear isoyear")
WEEK = _vocabulary(
    "week wk semana semaine se sem epiweek isoweek mmwr yearweek epiwk ew woche meldewoche "
    "kalenderwoche kw settimana weeks semanas semaines wochen"
)
START = _vocabulary("start starting begin beginning commencing inicio inicial ini debut from desde")
END = _vocabulary("end ending ended fim fin final to ate hasta")
DATE = DAY | _vocabulary(
    "date dates data dt fecha datetime timestamp onset period periodo periode datum meldedatum"
)
DELAY = _vocabulary("delay delays lag atraso retraso demora delai verzug")
SYMPTOMS = _vocabulary("onset symptom symptoms sintomas symptomes sin exantema rash illness doenca")
#: Words that start a note under a table.
FOOTNOTE = _vocabulary("updated atualizado actualizado source fonte fuente extracted")
#: Words for a date that is not the date of the case.
OTHER_DATE = _vocabulary(
    "birth dob nascimento nasc nacimiento naissance death obito deces defuncion update updated "
    "atualizacao actualizacion extraction extracao"
)

# Words for places, and for what is counted.
PLACE = _vocabulary(
    "place location country countries state province region city county district municipality "
    "area territory jurisdiction entity iso uf pais estado municipio cidade regiao local "
    "localidade lugar ciudad provincia departamento entidad localidad comuna pays ville "
    "departement commune lieu bairro continent bundesland landkreis regione"
)
#: Headers of the places and groups of people between which no case is shared.
GROUP = PLACE | _vocabulary(
    "states regions provinces counties districts nation borough canton prefecture kommune zone geo "
    "estados municipios regioes distrito hospital fips ibge codmun coduf age aged agegroup ages "
    "idade etaria edad etario altersgruppe sex sexo sexe gender genero geschlecht race raca "
    "ethnicity etnia admin adm town village ward mun munic residencia comunidad ccaa kanton dep"
)
#: With one of these, a header such as "area type" or "state source" does not name the places.
NOT_GROUP = FOOTNOTE | _vocabulary("type tipo level nivel")
SEXES = _vocabulary(
    "m f male female males females men women masculino feminino femenino homens mulheres hombres "
    "mujeres hommes femmes"
)
NAME = _vocabulary("name nome nombre nom")
CONFIRMED = _vocabulary("confirmed confirmados confirmado confirmadas confirmes confirme confirm")
CASES = CONFIRMED | _vocabulary(
    "cases case casos caso cas count counts incidence incidencia contagem conteo contagios "
    "newcases totalcases infections positives positivos fallzahl falle faelle casi positivi"
)
UNCONFIRMED = _vocabulary(
    "suspected suspect susp probable notified notifications suspeitos provaveis notificados "
    "notificacoes sospechosos probables suspects notifies"
)
NEW = _vocabulary(
    "new daily weekly novos novas diarios semanais nuevos semanales nouveaux nouvelles newcases "
    "neue nuovi"
)
CUMULATIVE = _vocabulary("cumulative accumulated running")
TOTAL = _vocabulary(
    "total totals totais totales totaux tot subtotal sum soma suma totalcases totale"
)
#: Labels that may mean every row together. The numbers must bear them out.
EVERYTHING = TOTAL | _vocabulary("all todos todas tous ambos both overall world gesamt insgesamt")
RATE = _vocabulary(
    "rate rates taxa tasa taux percent pct million milhao thousand mil hab habitantes k capita "
    "smoothed average avg mean media moyenne rolling ratio inzidenz"
)
#: Words that say "a number of", and not of what.
QUANTITY = _vocabulary(
    "n nombre number numero value valor valeur quantidade qtd cantidad de of observation target"
)
IDENTIFIER = _vocabulary("id code codigo cod codmun coduf ibge")
LOCAL = _vocabulary(
    "local locals locally locais locales locaux autochthonous autoctone autoctones autoctono "
    "autoctonos autochtone autochtones domestic einheimisch"
)
IMPORTED = _vocabulary(
    "imported import imports importado importados importe importes importati importiert"
)
#: What else a column may count, beside the cases.
OUTCOMES = _vocabulary(
    "death deaths dead died suspdeath obito obitos mortes muertes defunciones fallecidos deces "
    "recovered recuperados gueris active ativos activos discarded descartados tests testes "
    "pruebas hospitalised hospitalized hospitalizations internados fallecimientos "
    "hospitalisations vaccinations doses todesfalle todesfall deceduti guariti tamponi"
)
#: What else a row may count, beside a row of cases.
CARE = _vocabulary(
    "admission admissions admitted icu uci uti hospitalizados hospitalizaciones hospitalizacoes "
    "internacoes ingresos ricoverati deceased recovery recoveries discharged curados altas tested"
)
#: Numbers that describe a row, and count nothing.
TRAITS = IDENTIFIER | _vocabulary(
    "age idade edad population populacao poblacion pop clade sex sexo index lat lon anos "
    "years latitude longitude fips codice"
)
NOT_CASES = OUTCOMES | TRAITS

# Words that stand in cells.
YES = _vocabulary("yes y true sim s si oui 1")
NO = _vocabulary("no n false nao non 0")
#: What stands in a cell for "not known".
BLANK = _vocabulary("na n/a #n/a nan null nd n/d s/d - – — -- .. ... …") | {""}
NO_DATE = (
    BLANK
    | _vocabulary(
        "unknown missing nat ignorado ignorada ign desconhecido desconocido inconnu unbekannt"
    )
    | {"em branco", "em branco/ign", "ign/em branco", "ign/branco", "sem data", "sin fecha"}
)
