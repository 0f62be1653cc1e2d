FROM python:3.11-slim
COPY . /source
RUN pip install --no-cache-dir '/source[cluster]' && useradd --create-home whatelse
USER whatelse
WORKDIR /home/whatelse
