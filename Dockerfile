# Untested: this image has never been built. See docs/hosting.md.
FROM python:3.11-slim
COPY . /source
RUN pip install --no-cache-dir /source && rm -r /source && useradd --create-home facloc && install -d -o facloc /data
USER facloc
WORKDIR /home/facloc
ENV FACLOC_HOME=/data STREAMLIT_SERVER_HEADLESS=true
# Compiles the solver into the image. On another kind of processor it compiles again at the first start.
RUN facloc solve >/dev/null
VOLUME /data
EXPOSE 8501
HEALTHCHECK --start-period=90s CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://localhost:8501/_stcore/health')"]
ENTRYPOINT ["facloc", "app", "--host", "0.0.0.0", "--port", "8501"]
