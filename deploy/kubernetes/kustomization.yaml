# kubectl apply -k deploy/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - autoscaler.yaml
# Name the image that you built and pushed.
images:
  - name: scanline
    newName: registry.example.com/scanline
    newTag: 0.3.0
configMapGenerator:
  - name: scanline-settings
    literals:
      - SCANLINE_SOURCES=media=s3://my-bucket/originals
      - SCANLINE_CACHE=memory
      - SCANLINE_WORKERS=2
      # Time for the cluster to stop sending requests to a pod that is ending.
      - SCANLINE_SHUTDOWN_DELAY_MS=5000
      # Within the size of the volume at /tmp.
      - SCANLINE_MAX_SPOOL_BYTES=4GiB
