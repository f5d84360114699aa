"""The services that `wadati fetch` knows by name."""

from typing import NamedTuple

ANY_FDSN = "fdsn"


class Service(NamedTuple):
    base_url: str  # of an FDSN service, the part before /fdsnws
    agency: str | None = None  # whose catalogue it is, where a reply need not say
    has_exclusive_bounds: bool = False  # it leaves out events at just the given depth or magnitude


SERVICES = {
    "isc": Service("https://www.isc.ac.uk"),
    "usgs": Service("https://earthquake.usgs.gov"),
    "gcmt": Service("https://www.ldeo.columbia.edu"),
    "emsc": Service("https://www.seismicportal.eu"),
    "geofon": Service("https://geofon.gfz.de", "GFZ"),
    "geonet": Service("https://service.geonet.org.nz", has_exclusive_bounds=True),
    "ingv": Service("https://webservices.ingv.it"),
    "ipgp": Service("https://ws.ipgp.fr", "IPGP"),
    "knmi": Service("https://rdsa.knmi.nl", "KNMI"),
    "ncedc": Service("https://service.ncedc.org"),
    "niep": Service("https://eida-sc3.infp.ro", "NIEP"),
    "noa": Service("https://eida.gein.noa.gr", "NOA"),
    "scedc": Service("https://service.scedc.caltech.edu", "CI"),
    "sed": Service("https://eida.ethz.ch"),
    "usp": Service("https://sismo.iag.usp.br", "USP"),
}
