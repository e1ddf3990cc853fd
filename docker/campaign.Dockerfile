# An image that runs campaigns against the rustc inside it, for schedulers that start containers.
# Build it from the folder that holds the binary; docs/nightly.md has the commands.
ARG TOOLCHAIN=borrowfuzz/debian-1.96
FROM ${TOOLCHAIN}
COPY borrowfuzz /usr/local/bin/borrowfuzz
USER 65534:65534
WORKDIR /data
ENTRYPOINT ["/usr/local/bin/borrowfuzz"]
CMD ["run"]
