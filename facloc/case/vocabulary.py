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
RESULT_SHEETS = ("summary", "plants", "flows", "costs", "zones", "inputs", "comparison", "notes", "notas", "readme")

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
# Earlier words win where a table has several.
COLUMN_WORDS = {
    "places": _words(
        name=f"nombre, {_PLACE}, customer, cliente",
        lat="latitude, latitud",
        lon="longitude, longitud, long, lng",
        demand="demanda, potential demand, daily demand, annual demand, yearly demand, monthly demand, consumo",
        candidate="is candidate, candidate site, candidato, candidata",
        metro="is metro, metropolis, metropolitan, metropoli, metropolitana, zona metropolitana",
        cost_factor="factor de costo, factor de coste, factor costo, factor coste, factor de costos, factor de costes",
    ),
    "plant_types": _words(
        name=f"nombre, {_TYPE}, plant, planta",
        capacity=f"{_CAPACITY}, annual capacity",
        max_per_site=(
            "maximum per site, max plants per site, max plants, max, maximum, maximo por sitio, max por sitio, maximo"
        ),
    ),
    "links": _words(**_ENDS, mode="modo, medio, type, tipo, transport, transporte"),
    "mills": _words(name="nombre, mill, molino, supplier, proveedor", place=_PLACE),
    "routes": _words(**_ENDS, capacity=_CAPACITY, fixed_cost="annual fixed cost, costo fijo, coste fijo"),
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
)
VALUE_WORDS = _words(
    yes="y, true, 1, x, si, s, verdadero, ✓, ✔",
    no="n, false, 0, falso",
    road="land, truck, carretera, terrestre, tierra, camion",
    sea="ferry, ship, boat, mar, maritimo, maritima, barco",
)
