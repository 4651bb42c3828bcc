apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: gateway
  namespace: zhengzi
spec:
  selector:
    matchLabels: { app.kubernetes.io/component: gateway }
  podMetricsEndpoints:
    - port: http
      interval: 10s
      relabelings:
        - { action: replace, targetLabel: job, replacement: zhengzi-gateway }
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: worker
  namespace: zhengzi
spec:
  selector:
    matchLabels: { app.kubernetes.io/component: worker }
  podMetricsEndpoints:
    - port: metrics
      interval: 10s
      relabelings:
        - { action: replace, targetLabel: job, replacement: zhengzi-worker }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: worker-from-prometheus
  namespace: zhengzi
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/component: worker }
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector: {}
          podSelector:
            matchLabels: { app.kubernetes.io/name: prometheus }
      ports:
        - port: 9100
