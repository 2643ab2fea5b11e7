FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/cmms
COPY . /src
RUN /opt/cmms/bin/pip install --no-cache-dir --constraint /src/requirements.lock /src

FROM python:3.11-slim-bookworm
# A new volume takes the owner of the folder that it is mounted on.
RUN useradd --uid 10001 --create-home cmms && install --directory --owner cmms --group cmms --mode 700 /data
COPY --from=build /opt/cmms /opt/cmms
ENV PATH=/opt/cmms/bin:$PATH CMMS_DATA_DIR=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/cmms
VOLUME /data
EXPOSE 8000
# On its own the image runs embedded. docker-compose.yml gives each process its command.
CMD ["cmms", "serve", "--host", "0.0.0.0"]
