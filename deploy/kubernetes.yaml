# UNTRIED: no cluster was at hand. Build the image from deploy/Dockerfile, name it below, and:
#
#   kubectl create secret generic spanscape --from-literal=token="$(openssl rand -hex 24)"
#   kubectl apply -f deploy/kubernetes.yaml
#   kubectl port-forward service/spanscape 4318
#
# Exporters in the namespace then use OTEL_EXPORTER_OTLP_ENDPOINT=http://spanscape:4318.
apiVersion: v1
kind: Service
metadata:
  name: spanscape
spec:
  selector:
    app.kubernetes.io/name: spanscape
  ports:
    - { name: http, port: 4318, appProtocol: http }
    - { name: grpc, port: 4317, appProtocol: kubernetes.io/h2c }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: spanscape
spec:
  serviceName: spanscape
  # Both halves of a call must reach one process. To grow, put Collectors in front of it.
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: spanscape
  template:
    metadata:
      labels:
        app.kubernetes.io/name: spanscape
    spec:
      # Otherwise the Service above sets SPANSCAPE_PORT=tcp://..., which is read as --port.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: spanscape
          image: spanscape:0.1.0
          env:
            - name: SPANSCAPE_TOKEN
              valueFrom:
                secretKeyRef: { name: spanscape, key: token }
          ports:
            - { name: http, containerPort: 4318 }
            - { name: grpc, containerPort: 4317 }
          readinessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            initialDelaySeconds: 30
            timeoutSeconds: 10
          resources:
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: data, mountPath: /data }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: tmp
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 5Gi }
