"""What people call tables, columns and values, in English and Spanish. Accents and case are left out."""


def _words(**entries: str) -> dict[str, list[str]]:
    return {name.rstrip("_"): [word.strip() for word in words.split(",")] for name, words in entries.items()}


TABLE_WORDS = _words(
    places=(
        "place, cities, towns, locations, customers, lugares, ciudades, localidades, poblaciones, clientes, municipios"
    ),
    plant_types=(
        "planttypes, plant type, plant sizes, types, sizes, plants, tipos de planta, "
        "tipos de plantas, tipos planta, tipos, tamanos, plantas"
    ),
    links="roads, distances, network, enlaces, tramos, carreteras, distancias, conexiones, ligas",
    mills="molinos, proveedores, suppliers",
    routes="rutas",
    existing="existing plants, existentes, plantas existentes",
    settings="parameters, options, config, configuration, ajustes, parametros, configuracion, opciones",
)
RESULT_SHEETS: tuple[str, ...] = (
    "summary",
    "plants",
    "flows",
    "costs",
    "zones",
    "inputs",
    "comparison",
    "notes",
    "notas",
    "readme",
)
RESULT_SHEETS += ("supply", "unserved", "changes", "service")

_PLACE = (
    "place, city, town, location, site, place name, city name, ciudad, lugar, "
    "localidad, poblacion, municipio, sitio, ubicacion"
)
_TYPE = "type, size, plant type, plant size, tipo, tamano, tipo de planta"
_CAPACITY = "daily capacity, capacidad, max flow"
_ENDS = {
    "from_": "origin, start, from city, from place, origen, desde, de, source",
    "to": "destination, end, to city, to place, destino, hasta, a, hacia",
    "km": "distance, length, kilometres, kilometers, miles, distancia, kilometros, longitud",
}
_POSITION = {"lat": "latitude, latitud", "lon": "longitude, longitud, long, lng", "x": "easting", "y": "northing"}
_FIXED_COST = "annual fixed cost, fixed costs, costo fijo, coste fijo"
_UNIT_COST = "cost per unit, costo unitario, coste unitario, costo por unidad, coste por unidad"
_LANE = _words(**_ENDS, capacity=_CAPACITY, fixed_cost=_FIXED_COST, unit_cost=_UNIT_COST)
# Earlier words win where a table has several.
COLUMN_WORDS = {
    "places": _words(
        name=f"nombre, {_PLACE}, customer, cliente",
        **_POSITION,
        demand="demanda, potential demand, daily demand, annual demand, yearly demand, monthly demand, consumo",
        candidate="is candidate, candidate site, candidato, candidata",
        metro="is metro, metropolis, metropolitan, metropoli, metropolitana, zona metropolitana",
        cost_factor="factor de costo, factor de coste, factor costo, factor coste, factor de costos, factor de costes",
    ),
    "sites": _words(
        name=f"nombre, {_PLACE}, site name, plant, warehouse, depot, facility, planta, almacen",
        **_POSITION,
        size="option, plant size, tamano",
        capacity=f"{_CAPACITY}, annual capacity",
        fixed_cost=_FIXED_COST,
        unit_cost=f"{_UNIT_COST}, variable cost",
        max_count="max per site, max plants, max, maximum, maximo",
        existing="exists, open today, existente, existentes",
        may_close="can close, puede cerrar",
        closing_cost="closure cost, cost of closing, costo de cierre, coste de cierre",
    ),
    "sources": _words(
        name=f"nombre, source, factory, supplier, plant, fabrica, proveedor, planta, {_PLACE}",
        **_POSITION,
        capacity=f"{_CAPACITY}, supply",
        unit_cost=f"{_UNIT_COST}, variable cost",
        fixed_cost=_FIXED_COST,
    ),
    "lanes": _LANE,
    "inbound": _LANE,
    "plant_types": _words(
        unit_cost=_UNIT_COST,
        name=f"nombre, {_TYPE}, plant, planta",
        capacity=f"{_CAPACITY}, annual capacity",
        max_per_site=(
            "maximum per site, max plants per site, max plants, max, maximum, maximo por sitio, max por sitio, maximo"
        ),
    ),
    "links": _words(**_ENDS, mode="modo, medio, type, tipo, transport, transporte"),
    "mills": _words(name="nombre, mill, molino, supplier, proveedor", place=_PLACE),
    "routes": _LANE,
    "existing": _words(place=_PLACE, type=_TYPE, count="number, plants, quantity, cantidad, numero, plantas, cuenta"),
    "settings": _words(key="setting, parameter, clave, parametro, ajuste", value="valor"),
}
SETTING_WORDS = _words(
    name="case name, title, nombre, titulo",
    currency="moneda, divisa",
    unit="units, unidad, unidades",
    input_name="insumo",
    days_per_year="days, working days, days a year, dias por ano, dias al ano, dias",
    capture="demand capture, captura, captacion, cuota",
    freight="freight rate, transport cost, flete, costo de transporte, coste de transporte",
    sea_multiplier="sea, sea route multiplier, multiplicador maritimo",
    detour_factor="detour, factor de desvio, factor de rodeo",
    input_per_unit="insumo por unidad",
    period="periodo",
    plant_name="facility name, nombre de planta",
    distance_unit="distance units, unidad de distancia",
    inbound_freight="inbound freight rate, flete de entrada",
)
VALUE_WORDS = _words(
    yes="y, true, 1, x, si, s, verdadero, ✓, ✔",
    no="n, false, 0, falso",
    road="land, truck, carretera, terrestre, tierra, camion",
    day="days, daily, dia, diario",
    week="weeks, weekly, semana, semanal",
    month="months, monthly, mes, mensual",
    year="years, yearly, annual, ano, anual",
    km="kilometres, kilometers, kilometre, kilometer, kilometros",
    miles="mile, mi, millas",
    sea="ferry, ship, boat, mar, maritimo, maritima, barco",
)
