"""What headers mean, in English, Portuguese, Spanish and French."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import islice


def fold(text: str) -> str:
    """``text`` without case, accents or extra spaces."""
    if not text.isascii():
        decomposed = unicodedata.normalize("NFKD", text)
        text = "".join(c for c in decomposed if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(text.casefold().split())


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def words(header: str) -> frozenset[str]:
    """The words of a header such as "newCases", "DT_NOTIFIC" or "Nº de casos"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).replace("%", " percent ")
    return frozenset(re.findall(r"[a-z]+", fold(spaced)))


def listing(items: Iterable[object], most: int = 8) -> str:
    """The first few of ``items``, and how many more there are."""
    rest = iter(items)
    shown = ", ".join(str(item)[:60] for item in islice(rest, most))
    more = sum(1 for _ in rest)
    return f"{shown} (+{more})" if more else shown


DAY = _words("day dia jour")
MONTH = _words("month mes mois")
YEAR = _words("year yr ano anio annee")
WEEK = _words("week wk semana semaine se sem epiweek isoweek mmwr yearweek epiwk ew")
START = _words("start starting begin beginning commencing inicio inicial debut from desde")
END = _words("end ending ended fim fin final to ate hasta")
DATE = DAY | _words("date dates data dt fecha datetime timestamp onset period periodo periode")
OTHER_DATE = _words(
    "birth dob nascimento nasc nacimiento naissance death obito deces defuncion update updated "
    "atualizacao actualizacion extraction extracao"
)
PLACE = _words(
    "place location country countries state province region city county district municipality "
    "area territory jurisdiction entity iso uf pais estado municipio cidade regiao local "
    "localidade lugar ciudad provincia departamento entidad localidad comuna pays ville "
    "departement commune lieu bairro"
)
CONFIRMED = _words("confirmed confirmados confirmado confirmadas confirmes confirme")
CASES = CONFIRMED | _words(
    "cases case casos caso cas count counts incidence incidencia contagem conteo nombre "
    "newcases totalcases infections positives positivos"
)
UNCONFIRMED = _words(
    "suspected suspect susp probable notified notifications suspeitos provaveis notificados "
    "notificacoes sospechosos probables suspects notifies"
)
NEW = _words("new daily weekly novos novas diarios semanais nuevos semanales nouveaux newcases")
CUMULATIVE = _words(
    "cumulative cumulated cum cumul cumules cumule cumulatif cumulatifs acumulado acumulados "
    "acumuladas acum accumulated running"
)
TOTAL = _words("total totals totais totales totaux subtotal sum soma suma totalcases")
RATE = _words(
    "rate rates taxa tasa taux percent pct million milhao thousand mil hab habitantes k capita "
    "smoothed average avg mean media moyenne rolling ratio"
)
IDENTIFIER = _words("id code codigo cod patient paciente")
NOT_CASES = IDENTIFIER | _words(
    "death deaths dead died suspdeath obito obitos mortes muertes defunciones fallecidos deces "
    "recovered recuperados gueris active ativos activos discarded descartados tests testes "
    "pruebas hospitalised hospitalized hospitalizations internados age idade edad population "
    "populacao poblacion pop clade sex sexo index lat lon"
)
#: What stands in a cell for "not known".
BLANK = frozenset(["", "na", "n/a", "#n/a", "nan", "null", "nd", "n/d", "s/d", "-", "–", "—"])
