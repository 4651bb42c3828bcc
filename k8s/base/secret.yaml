# Has no values, so that no password is in version control and applying it again keeps yours.
# The pods wait until `redis-password` is set; `api-keys` and `admin-token` are optional.
# docs/deployment.md has the command.
apiVersion: v1
kind: Secret
metadata:
  name: zhengzi
type: Opaque
