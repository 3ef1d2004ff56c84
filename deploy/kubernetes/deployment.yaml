apiVersion: apps/v1
kind: Deployment
metadata:
  name: scanline
spec:
  # The autoscaler sets the number of replicas.
  selector:
    matchLabels:
      app.kubernetes.io/name: scanline
  strategy:
    rollingUpdate:
      maxUnavailable: 0
  template:
    metadata:
      labels:
        app.kubernetes.io/name: scanline
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '8080'
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # SCANLINE_SHUTDOWN_DELAY_MS and SCANLINE_SHUTDOWN_MS, and a little more.
      terminationGracePeriodSeconds: 35
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: scanline
          image: scanline
          ports:
            - name: http
              containerPort: 8080
          envFrom:
            - configMapRef:
                name: scanline-settings
            # For SCANLINE_SIGNING_KEYS, SCANLINE_API_KEYS and the AWS variables. Without it no pod starts,
            # since one without its keys would be open to all.
            - secretRef:
                name: scanline-secrets
          resources:
            requests:
              cpu: '2'
              memory: 2Gi
            limits:
              cpu: '3'
              memory: 2Gi
          readinessProbe:
            httpGet:
              path: /readyz
              port: http
            periodSeconds: 2
            timeoutSeconds: 2
          livenessProbe:
            httpGet:
              path: /healthz
              port: http
            periodSeconds: 10
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: spool
              mountPath: /tmp
      volumes:
        - name: spool
          emptyDir:
            sizeLimit: 5Gi
