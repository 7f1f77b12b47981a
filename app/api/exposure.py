"""A service with no key trusts this machine, and behind a plain proxy every caller looks like it."""

from app.cases import Cases
from app.schema.words.text import Text
from app.store import keys

UNPROTECTED = Text(
    "This service has a public URL but no API key, so anyone who reaches it through a proxy may read and delete "
    "every case. On the server, run `pppval keys create OWNER` and set PPPVAL_REQUIRE_KEY=true.",
    "이 서비스에는 공개 주소가 있지만 API 키가 없어, 프록시를 거쳐 접속하는 누구나 모든 분석을 보고 지울 수 있습니다. "
    "운영 담당자에게 키 발급(pppval keys create)과 PPPVAL_REQUIRE_KEY=true 설정을 요청하십시오.",
)


def is_unprotected(cases: Cases) -> bool:
    if cases.settings.require_key or not cases.settings.public_url:
        return False
    with cases.database.read() as connection:
        return not keys.every(connection)
