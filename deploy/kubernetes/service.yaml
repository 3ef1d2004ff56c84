apiVersion: v1
kind: Service
metadata:
  name: scanline
spec:
  selector:
    app.kubernetes.io/name: scanline
  ports:
    - name: http
      port: 80
      targetPort: http
