FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY app app
COPY engine engine
COPY migrations migrations
COPY pppval pppval
RUN python -m venv /opt/pppval \
    && /opt/pppval/bin/pip install --no-cache-dir --constraint constraints.txt . \
    && /opt/pppval/bin/pip uninstall --yes pip setuptools \
    && find /opt/pppval -type d -name tests -prune -exec rm -r {} +

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home pppval && install -d -o pppval /data
COPY --from=build /opt/pppval /opt/pppval
ENV PATH=/opt/pppval/bin:$PATH PPPVAL_HOST=0.0.0.0 PPPVAL_PORT=8000 PPPVAL_DATABASE_URL=sqlite:////data/pppval.db
USER 10001
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client, os, sys; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['PPPVAL_PORT']), timeout=4); c.request('GET', '/readyz'); sys.exit(c.getresponse().status != 200)"]
CMD ["pppval", "serve"]
