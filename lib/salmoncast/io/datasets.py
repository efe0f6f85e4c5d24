"""Public data sets that carry no licence: found on disk or downloaded once, never shipped."""

import os
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from urllib.parse import quote

import pooch

from salmoncast.core.errors import InputError
from salmoncast.io._download import DownloadFailed, download

TIMEOUT_SECONDS = 10


class DataUnavailable(InputError):
    """A public data set is neither on disk nor to be had."""


@dataclass(frozen=True)
class DataSet:
    """One file, pinned by its hash."""

    name: str
    url: str
    sha256: str
    credit: str


def _on_github(repository: str, commit: str, path: str, sha256: str, credit: str) -> DataSet:
    url = f"https://raw.githubusercontent.com/{repository}/{commit}/{quote(path)}"
    return DataSet(path.rsplit("/", 1)[-1], url, sha256, credit)


_from_stikine = partial(
    _on_github,
    "fssem1/southeast_stikine_sockeye_salmon_forecasts_",
    "0cbea6613a9798f9db2a782a7c050705981508c4",
    credit="S. Miller, Alaska Department of Fish and Game",
)
_from_weirends = partial(
    _on_github,
    "commfish/weiRends",
    "2156d1ad035be17c08861c0d5d07398e05ae48d1",
    credit="Alaska Department of Fish and Game",
)
_from_ovando = partial(
    _on_github,
    "DanOvando/salmon-forecast-paper",
    "0e83bd4093a32bd63d6e7f07bb4585d23c4ed72c",
    credit="D. Ovando and others, University of Washington",
)

STIKINE_INDICES = _from_stikine(
    "data/2018_season/linear_regressions_data.xlsx",
    "6743648f7af512ec3f8e17a15301cad3c4f162a423c335a322a9a62066ef6ffb",
)
STIKINE_SHARES = _from_stikine(
    "data/2018_season_no_tuya/trigger_sizes_SCform.xlsx",
    "b121ce28651162efe6a204eae225edadac64daae4e9312d436d36619ed9d42a2",
)
PINK_RECRUITS = _on_github(
    "eric-ward/complexity-costly",
    "1d5d9709f0aec41582693b6cdf5d25b6dfac6912",
    "raw data/Dorner2008.csv",
    "87f9ef1c4ca2e29c44f75fc3b70e4edd25d17807190088ee7ecfa089298b3735",
    "Dorner, Peterman and Haeseker (2008), deposited by E. Ward",
)
# Later commits renumber the stocks and change the months.
PINK_SST = _on_github(
    "Pacific-salmon-assess/Salmon-warming-crowded-oceans",
    "a8deef17129f3857a8f2ca74929f45835f777422",
    "data/sst_yr_1_stock_anomalies.csv",
    "0883814a8d3e8d2313bcba81726ccbb570b47a0e252d0e48dfee56ce8a8a6b84",
    "H. Hunter, Fisheries and Oceans Canada, from NOAA ERSST v5",
)
_BRISTOL_DAILY = _on_github(
    "curryc2/Bristol-Bay-Run-Timing",
    "a962ba1c124abc5f0f48827114c576b2973d7470",
    "data/Catch and Escapement.csv",
    "2051f9663d05445bbbbb8a34097dc769a7929a3ef532e24873e2af5a012d1851",
    "C. Cunningham, from the Alaska Department of Fish and Game",
)
_BONNEVILLE_COUNTS = _on_github(
    "wdfw-fp/Inseasonfor",
    "6d315c9c9389141df635b3118f748f150c321fd4",
    "data/past_bon_cnts.rda",
    "30d2e71279a1798d08eda481b7dc541739e2fe26fb78c0489f9e6e8a3c7a6443",
    "Washington Department of Fish and Wildlife, from the Fish Passage Center",
)
_CHILKAT_WEIR = _from_weirends(
    "data/chilkat_weir_1971-2021.csv",
    "bd7abbb37025018bdd427faf84c111000bca7bb48a83bc6e509b323800f51175",
)
_CHILKOOT_WEIR = _from_weirends(
    "data/chilkoot_weir_1976-2022.csv",
    "e56128ef291ebaa34a2d9a1ec67efb242de502353413403a3e4806801f5e554c",
)
_SITUK_WEIR = _from_weirends(
    "data/situk_weir_1988-2021.csv",
    "7fb554e8739ab034a7b87c96c3fe00badb7cabb8fea855e157543e9a1f1a8b1e",
)
_BRISTOL_AGES = _from_ovando(
    "data/2022.csv",
    "d98070b4344aa957cd4046a9d844527d2371d532fe70932f784af3b2491513f4",
)
_BRISTOL_ISSUED = _from_ovando(
    "data/preseasonForecast.dat",
    "3746c6c809862395c5b5ffbf4d73b1a3f28f5507167556530f963ac43c22fb0e",
)
_FRASER_AGES = _on_github(
    "SOLV-Code/SalmonPrize_DataManagement",
    "66fdb789ec61a91c7e679aafbbe1447b028b5670",
    "DATA/2026_Sockeye_International/Fraser/1_SourceData/PSC_Download/"
    "Stock-recruit-Data_Detailed-Format.csv",
    "7c0ab6653ea9492335a80ba1609e1b4fd28c6383d2db05d7c515b2575cc77b19",
    "Pacific Salmon Commission, version 2026.05.07",
)
_FRASER_ISSUED = _on_github(
    "yi-xu/Sockeye_paper",
    "83ba5a8a6d4e00b107881482e31a1745dac082a6",
    "data/historical_fc.csv",
    "c82bbb4c6d8d8d0bb51f2d5acf26130becdd081de311aac9f7fbab31c6432bf8",
    "Y. Xu, Fisheries and Oceans Canada",
)
ALL = (
    *(STIKINE_INDICES, STIKINE_SHARES, PINK_RECRUITS, PINK_SST),
    *(_BRISTOL_DAILY, _BONNEVILLE_COUNTS, _CHILKAT_WEIR, _CHILKOOT_WEIR, _SITUK_WEIR),
    *(_BRISTOL_AGES, _BRISTOL_ISSUED, _FRASER_AGES, _FRASER_ISSUED),
)


def cache_folder() -> Path:
    """Where downloads are kept: `SALMONCAST_CACHE`, or the user's usual cache."""
    return _folder("SALMONCAST_CACHE") or Path(pooch.os_cache("salmoncast"))


def _folder(variable: str) -> Path | None:
    """No shell expands the ~ in a quoted value, or in one set by an editor or on Windows."""
    if not (value := os.environ.get(variable)):
        return None
    return Path(os.path.expanduser(value))  # noqa: PTH111  # Path's own raises for an unknown user


def locate(dataset: DataSet) -> Path:
    """Look in `SALMONCAST_DATA`, then in the cache, then download unless `SALMONCAST_OFFLINE=1`."""
    folder = _folder("SALMONCAST_DATA")
    if folder and (local := folder / dataset.name).is_file():
        if pooch.file_hash(str(local)) != dataset.sha256:
            raise InputError(
                f"this is not the pinned file (its SHA-256 should be {dataset.sha256}); "
                f"move it out of SALMONCAST_DATA, or replace it with {dataset.url}",
                file=str(local),
            )
        return local
    cached = cache_folder() / dataset.name
    if cached.is_file() and pooch.file_hash(str(cached)) == dataset.sha256:
        return cached
    if os.environ.get("SALMONCAST_OFFLINE", "0") not in ("", "0"):
        raise _unavailable(dataset, "it is not on this computer, and SALMONCAST_OFFLINE is set")
    try:
        download(dataset.url, dataset.sha256, cached, TIMEOUT_SECONDS)
    except DownloadFailed as error:
        raise _unavailable(dataset, str(error), error.vanished) from error
    return cached


def _unavailable(dataset: DataSet, why: str, vanished: bool = False) -> DataUnavailable:
    remedy = f"Save {dataset.url} in a folder and set SALMONCAST_DATA to that folder."
    if vanished:
        remedy = "The book shows recorded results in its place. If you have a copy, set "
        remedy += "SALMONCAST_DATA to its folder."
    return DataUnavailable(f"{why}. {remedy}", file=dataset.name)
