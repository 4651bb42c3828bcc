# Finished entries are deleted, so a stream's length is the work that is waiting or in hand.
# Naming a consumerGroup would make KEDA ignore streamLength and count delivered entries only.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: worker
  namespace: zhengzi
spec:
  scaleTargetRef: { name: worker }
  minReplicaCount: 2 # a search cannot wait for a pod to start
  maxReplicaCount: 16
  triggers:
    - type: redis-streams
      authenticationRef: { name: redis }
      metadata:
        address: redis.zhengzi.svc:6379
        stream: zhengzi:1:box
        streamLength: "10" # about 5 ms of work for each worker
    # A job keeps two chunks a worker in the stream, so the workers double until it ends.
    - type: redis-streams
      authenticationRef: { name: redis }
      metadata:
        address: redis.zhengzi.svc:6379
        stream: zhengzi:1:bulk
        streamLength: "1"
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: redis
  namespace: zhengzi
spec:
  secretTargetRef:
    - { parameter: password, name: zhengzi, key: redis-password }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: redis-from-keda
  namespace: zhengzi
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/component: redis }
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: keda }
      ports:
        - port: 6379
