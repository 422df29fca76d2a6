# An idle pod for `kubectl cp` to and from the volume. Delete it before a RayJob starts.
apiVersion: v1
kind: Pod
metadata:
  name: acga-files
spec:
  securityContext: { runAsNonRoot: true, runAsUser: 1000, fsGroup: 1000 }
  terminationGracePeriodSeconds: 1
  containers:
    - name: files
      image: python:3.11-slim-bookworm
      command: [sleep, infinity]
      volumeMounts:
        - { name: data, mountPath: /data }
  volumes:
    - name: data
      persistentVolumeClaim:
        claimName: acga-data
