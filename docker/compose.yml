# In this folder: SERVER_DIR=/path/to/server docker compose up -d --build
services:
  russet:
    image: russet
    build:
      context: ..
      dockerfile: docker/Dockerfile
      args:
        JAVA_VERSION: ${JAVA_VERSION:-25}
    # The owner of the server's folder.
    user: ${SERVER_USER:-1000:1000}
    volumes:
      - ${SERVER_DIR:?set SERVER_DIR to the folder of your server}:/data
    ports:
      - "25565:25565"
      # The dashboard, for this machine only.
      - "127.0.0.1:25580:25580"
    environment:
      RUSSET_ADMIN_LISTEN: 0.0.0.0:25580
      # The zone of restart.schedule.
      TZ: ${TZ:-UTC}
    restart: unless-stopped
    # More than twice server.stopTimeout. Docker's own 10 seconds would kill the server while it saves.
    stop_grace_period: 330s
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
