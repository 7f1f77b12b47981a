"""The OpenAPI documents: the exact one, and one derived from it for generating clients."""

from app.api.openapi.exact import created_case, document, json_body, request_body, schema_of

__all__ = ["created_case", "document", "json_body", "request_body", "schema_of"]
