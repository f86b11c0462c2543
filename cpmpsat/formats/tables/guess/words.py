"""What headings and cells mean, in English and in the languages of the larger ports.

A word that is missing here costs an option, since `--column` names any heading.
"""

from __future__ import annotations

import re
from functools import cached_property, lru_cache
from typing import NamedTuple

from cpmpsat.formats.text import fold, letters

CACHED = 1 << 14  # headings, and cells that were tried as headings
COMPOUND = 6  # letters, from which a word is also looked for inside longer ones
CJK = "\u1100"  # Korean, Chinese and Japanese words stand inside headings without spaces


class Words:
    def __init__(self, text: str) -> None:
        self._text = text

    @cached_property
    def _words(self) -> frozenset[str]:
        return frozenset(fold(self._text).split())

    @cached_property
    def _inner(self) -> list[str]:
        return [x for x in self._words if len(x) >= COMPOUND or (x[0] >= CJK and x[1:])]

    def __contains__(self, text: str) -> bool:
        """Is the text one of these words, and no more?"""
        return "".join(tokens(text)) in self._words

    def occur_in(self, text: str) -> bool:
        parts = tokens(text)
        joined = "".join(parts)
        return not self._words.isdisjoint([joined, *parts]) or any(x in joined for x in self._inner)

    def start(self, text: str) -> bool:
        return not self._words.isdisjoint(tokens(text)[:1])


@lru_cache(maxsize=CACHED)
def tokens(text: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text[:200])
    return tuple(re.findall(r"[^\W\d_]+", fold(spaced)))


@lru_cache(maxsize=CACHED)
def english(heading: str) -> str:
    """A heading's Latin letters, without a closing "no." or "number"."""
    return re.sub(r"(no|nr|number)$", "", letters(heading[:200]))


@lru_cache(maxsize=CACHED)
def bare(heading: str) -> str:
    """Without a remark in brackets, such as a unit, and without a word for "number"."""
    text = re.sub(r"[(\[\uff08].*[)\]\uff09]", "", heading[:200])
    return " ".join(x for x in tokens(text) if x not in NUMBER)


def without(heading: str, known: Words | tuple[str, ...]) -> str | None:
    """The rest of a heading that has one of these words."""
    rest = [word for word in bare(heading).split() if word not in known]
    return " ".join(rest) if len(rest) == len(bare(heading).split()) - 1 else None


def remark(heading: str) -> str:
    return fold(" ".join(re.findall(r"[(\[\uff08](.*)[)\]\uff09]", heading[:200])))


def shape(cell: str) -> str:
    """DEMO11 and ABCU7 have one shape, and Total has another."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d_]+", "a", cell[:60]))


NUMBER = {"no", "nr", "nbr", "num", "number", "nummer", "numero", "n", "de", "du", "del", "di"}

# The plain headings of each role, the plainest first. They go before all others.
PLAIN = {
    "stack": ("stack", "row", "stackid", "rowid", "yardstack", "yardrow"),
    "tier": ("tier", "level", "tierid", "yardtier"),
    "priority": ("priority", "prio", "priorityid"),
    "id": ("containerid", "container", "id", "unit", "name"),
}
STACK = Words(
    "stack row stackid rowid yardstack yardrow reihe stapel rij rangée rang pile fila pila pilha "
    "fileira sıra rząd rad ряд стек штабель 排 排号 列 列号 열 로우 ロウ ロー"
)
TIER = Words(
    "tier level tierid yardtier layer lage ebene etage laag niveau étage nivel altura piso livello "
    "tiro camada kat poziom warstwa ярус уровень 层 层号 层高 層 段 단"
)
ID = Words(
    "containerid container id unit unitid cntr ctr cont box equipment equipmentid containernummer "
    "behälter conteneur contenedor contentor contêiner contenitore konteyner kontener контейнер "
    "箱号 集装箱号 集装箱 コンテナ コンテナ番号 컨테이너"
)
BAY = Words("bucht bai baai baie travée bahía baia campata бэй секция 贝 贝位 贝号 倍位 ベイ 베이")
BLOCK = Words("bloc blok bloque bloco blocco quadra блок 箱区 区 街区 ブロック 블록")
PRIORITY = Words(
    "priority prio priorität prioritaet prioriteit priorité prioridad prioridade priorità öncelik "
    "priorytet prioritet приоритет 优先级 優先度 優先順位 우선순위"
)
GROUP = Words("group gruppe groep groupe grupo gruppo grup grupa группа 组 组别 グループ 그룹")
SEQUENCE = Words(
    "seq sequence order rank ranking turn folge rang séquence ordre secuencia orden sequência "
    "ordem sequenza ordine sırası порядок 序号"
)
LOADING_ORDER = Words(
    "loadseq reihenfolge ladefolge abholfolge volgorde kolejność очередь очерёдность "
    "последовательность 顺序 順序 順番 순서"
)
LEAVING = Words(
    "departure depart departs departing dep etd due deadline pickup pick retrieval retrieve leave "
    "leaves leaving load loading sailing sail out outbound exit delivery dispatch appointment "
    "collection abfahrt abholung abholzeit abholdatum abholtag abgang ausgang verladung ladedatum "
    "vertrek ophalen laden départ sortie chargement enlèvement salida carga embarque retiro saída "
    "partida partenza uscita imbarco carico kalkış çıkış yükleme wyjazd odjazd отправление "
    "отправки отгрузки погрузки вывоза 离港 离场 出场 提箱 装船 开航 出港 搬出 出発 출항 반출"
)
ARRIVING = Words(
    "in gate arrival arrived arr eta ata inbound entry entered received discharge discharged "
    "unload created updated modified changed printed report snapshot last since dwell booked "
    "booking built manufacture manufactured inspection inspected cutoff cut free storage ankunft "
    "eingang einfahrt baujahr aankomst arrivée entrée llegada entrada ingreso descarga chegada "
    "arrivo ingresso giriş прибытие прибытия 进场 进港 到港 入场 搬入 반입"
)
TIME_WORDS = {
    "zone": Words("zone tz timezone offset zeitzone fuseau 时区"),
    "year": Words("year yr yyyy jahr jaar année an año ano anno yıl rok год 年 年份 년"),
    "month": Words("month mon mm monat maand mois mes mese ay miesiąc месяц 月 月份 월"),
    "week": Words("week wk woche kw semaine semana settimana hafta tydzień неделя 周 週"),
    "day": Words("day days dd weekday tag wochentag dag jour día giorno gün dzień день 日 일"),
    "date": Words("date datum fecha data tarih tarihi дата 日期 日付 날짜"),
    "hour": Words("hour hours hr hrs hh stunde uur час 时 時 小时"),
    "minute": Words("minute minutes min minuut minuto dakika minuta минута 分 分钟"),
    "time": Words(
        "time clock hhmm zeit uhrzeit tijd heure hora horario ora orario saat saati godzina время "
        "时间 時間 時刻 시간"
    ),
}
SHIFT = Words("shift schicht ploeg équipe turno vardiya zmiana смена 班次")
# Things that say nothing of the order, though their cells may look like times or sizes.
UNRELATED = Words(
    "voyage voy trip train seal scan weighing customs stuffing stacked csc lfd tariff temp "
    "temperature line operator carrier status category pod pol reefer imdg reise reederei"
)
# A heading of these words alone says nothing of where a container stands, or may be put.
HARMLESS = Words(
    "weight wt kg t tons tonnes gross vgm tare gewicht poids peso вес 重量 箱重 voyage voy vessel "
    "seal line op operator carrier reederei owner customer consignee shipper booking name code"
)
ENGLISH = Words("tier level row stack priority")
TIME_FILLERS = {"local", "utc", "gmt", "lt", "of", "planned", "estimated", "est", "scheduled"}
LENGTH = Words(
    "size sz length len lgth feet ft iso sztp größe groesse länge maat lengte taille longueur "
    "tamaño longitud tamanho dimensione lunghezza boyut rozmiar размер длина 尺寸 サイズ 규격"
)
TYPE = Words("type typ tp tipo тип 箱型")
WEIGHT = Words("weight wt kg t tons tonnes gross vgm tare gewicht poids peso вес 重量 箱重")
EMPTY = Words(
    "empty free vacant none null nan na blank leer frei leeg vrij vide libre vacío vacía vazio "
    "livre vuoto libero boş pusty wolne пусто свободно 空 空位 空き 빈칸"
)
TOTAL = Words(
    "total totals grandtotal subtotal grand sum count summe gesamt zwischensumme insgesamt anzahl "
    "totaal aantal totale toplam razem suma итого всего 合计 总计 小计 共 合計 합계"
)
CONTAINERS = Words(
    "units containers container boxes einheiten conteneurs contenedores контейнеров 箱"
)
ROWS = Words(
    "width wide rowcount rows stacks columns lanes breite reihen breedte rijen largeur rangées "
    "piles ancho filas pilas largura fileiras larghezza rzędy ширина рядов ряды 排数 列数"
)
COORDINATE = Words("column col lane slot x y spalte kolom colonne columna coluna colonna kolumna")
LIMIT = Words(
    "max maximum maximal maximale máxima máx massima limit límite cap макс 最大 限高 최대"
)
HEIGHT = Words(
    "height h ht tiers levels höhe lagen stapelhöhe hoogte hauteur altezza высота 高度 限高 段数"
)
IN_YARD = Words("yard inyard stacked grounded present onsite lager patio parc 在场 在場")
GONE = Words(
    "departed out gone gatedout gateout delivered shipped sailed pickedup advised preadvised "
    "expected retired cancelled abgeholt ausgeliefert vertrokken parti sorti livré salido "
    "entregado entregue uscito убыл выдан 已出场 已离场 出场 搬出済 반출완료"
)
OVERSIZE = Words(
    "oog oh overheight overhigh overwidth oversize outofgauge überhöhe übermaß gabarit "
    "sobredimensión sobrealtura fuorisagoma негабарит 超高 超限"
)
NO = Words("n no false none nan na nein non nee não нет 否 无 ingauge")


def is_foreign(heading: str) -> bool:
    """Is it about something else than the departure, such as the arrival?"""
    return ARRIVING.occur_in(heading) or UNRELATED.occur_in(heading)


def is_harmless(heading: str) -> bool:
    parts = bare(heading).split()
    return bool(parts) and all(part in HARMLESS for part in parts)


def is_known(heading: str) -> bool:
    kinds = (
        ID,
        TIER,
        STACK,
        BAY,
        BLOCK,
        GROUP,
        PRIORITY,
        LENGTH,
        TYPE,
        WEIGHT,
        *TIME_WORDS.values(),
    )
    return is_foreign(heading) or any(x.occur_in(heading) for x in kinds) or bool(place_in(heading))


PLACE_KINDS = {"bay": "bay", "block": "block", "blk": "block"}
AREAS = (
    "terminal|depot|site|yard|zone|area|section|lane|slot|row|location|position|instance|scenario"
    r"|\bloc\b|\bpos\b|bay|block|blk|stellplatz|emplacement|ubicacion|位置|箱位"
)
ELSEWHERE = r"\b(target|vessel|ship|stow\w*|dest\w*|to|next|new|plan\w*|prev\w*|old|load\w*)\b"


class Place(NamedTuple):
    kind: str
    likely: bool  # a bay or a block; an area often means something else
    elsewhere: bool  # where the container goes or came from, such as a vessel's bay


def place_in(heading: str) -> Place | None:
    """Whether a heading or a key says where a container stands."""
    text = " ".join(tokens(heading))
    elsewhere = re.search(ELSEWHERE, text) is not None
    for word, kind in PLACE_KINDS.items():
        if re.search(rf"\b{word}s?\b", text):
            return Place(kind, not elsewhere, elsewhere)
    for kind, known in (("bay", BAY), ("block", BLOCK)):
        if bare(heading) in known:
            return Place(kind, True, False)
    area = re.search(AREAS, text)
    return Place(PLACE_KINDS.get(area[0], area[0]), False, elsewhere) if area else None
