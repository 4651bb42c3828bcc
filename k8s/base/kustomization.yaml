apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: zhengzi
resources:
  - namespace.yaml
  - secret.yaml
  - gateway.yaml
  - worker.yaml
  - redis.yaml
  - network-policy.yaml
labels:
  - pairs: { app.kubernetes.io/name: zhengzi }
    includeSelectors: true
images:
  - name: zhengzi # add newName: the place to which you pushed the image
    newTag: 0.1.0
configMapGenerator:
  - name: settings # any of docs/settings.md; changing one restarts the pods
    literals:
      - ZHENGZI_LOG_FORMAT=json
      - ZHENGZI_DEADLINE_MS=200
      - ZHENGZI_JOB_RETENTION=86400
