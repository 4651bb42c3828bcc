apiVersion: v1
kind: Namespace
metadata:
  name: zhengzi
  labels:
    pod-security.kubernetes.io/enforce: restricted
