# This is separate from rayjob.yaml, so that deleting the RayJob keeps its results.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: acga-data
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 10Gi
