# One server and its volume. For another server, copy this file under another name: replicas share no world.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: russet
spec:
  serviceName: russet
  replicas: 1
  selector:
    matchLabels: { app: russet }
  template:
    metadata:
      labels: { app: russet }
    spec:
      # More than twice server.stopTimeout.
      terminationGracePeriodSeconds: 330
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      initContainers:
        # Waits for your word, so that the server never starts on a world that is half copied.
        - name: files
          image: &image registry.example.org/russet:latest
          command: [tini, -g, --, sh, -c, "until [ -e /data/.start ]; do sleep 2; done"]
          securityContext: &confined
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts: &mounts
            - { name: data, mountPath: /data }
            - { name: tmp, mountPath: /tmp }
      containers:
        - name: russet
          image: *image
          env:
            # For the probes. Off loopback it has TLS, and all but the health routes need the token.
            - { name: RUSSET_ADMIN_LISTEN, value: "0.0.0.0:25580" }
          ports:
            - { name: game, containerPort: 25565 }
            - { name: admin, containerPort: 25580 }
          # Never /readyz: it fails while the server restarts or sleeps, which is when Russet holds players.
          startupProbe:
            httpGet: &health { path: /healthz, port: admin, scheme: HTTPS }
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 150
          readinessProbe:
            httpGet: *health
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          livenessProbe:
            httpGet: *health
            periodSeconds: 30
            timeoutSeconds: 10
            failureThreshold: 10
          # Room for -Xmx4G, the rest of Java, and Russet.
          resources:
            requests: { cpu: "2", memory: 6Gi }
            limits: { memory: 6Gi }
          securityContext: *confined
          volumeMounts: *mounts
      volumes:
        - { name: tmp, emptyDir: {} }
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 20Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: russet
spec:
  type: LoadBalancer
  # Keeps players' own addresses, which bans and limits go by.
  externalTrafficPolicy: Local
  selector: { app: russet }
  ports:
    - { name: game, port: 25565, targetPort: game }
