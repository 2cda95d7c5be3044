"""The signs and codes of money that may stand beside an amount or in its column's name."""

_CODES = (
    "AED ARS AUD BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR ISK JPY KES KRW MAD MXN MYR NGN "
    "NOK NZD PEN PHP PKR PLN QAR RMB RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR"
)
_WORDS = "euros? dollars? pounds? francs? s?fr\\.? kr\\.? rs\\.? zł kč ft lei 円 元"
_SIGNS = "[$¢£¥\u0e3f\u20a0-\u20c0\uffe5]"

CURRENCY = rf"(?:(?:us|ca|au|nz|hk|nt|[acrs])?{_SIGNS}|{'|'.join([*_CODES.lower().split(), *_WORDS.split()])})"
"""A regular expression, for text in lower case."""

_SAME = {"eur": "€", "euro": "€", "gbp": "£", "pound": "£", "usd": "$", "us$": "$", "dollar": "$", "inr": "₹"}


def currency_name(text: str) -> str:
    """One spelling for a currency that has several."""
    return _SAME.get(text.rstrip("s."), text.upper())
