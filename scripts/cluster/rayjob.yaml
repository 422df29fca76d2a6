# Starts a Ray cluster, runs one sweep on it and ends it. Set `entrypoint` and `image`.
# See docs/cluster.md.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: acga
spec:
  # A shell reads this line. Only /data and the mirror outlive the RayJob.
  # Name your bucket, or remove `mirror`. With a mirror, the volume may be an emptyDir.
  entrypoint: >-
    acga sweep -m algo=acga,sga cluster=remote output=/data/results
    mirror=s3://YOUR_BUCKET/study
  backoffLimit: 2 # each new cluster resumes from the stored results
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: "2.61.0"
    # The sweep asks for the CPUs that its remaining work can use, up to `maxReplicas` pods.
    enableInTreeAutoscaling: true
    # KubeRay keeps a random token in a Secret, and gives it to the pods and to itself.
    authOptions:
      mode: token
    headGroupSpec:
      rayStartParams:
        num-cpus: "0" # the head plans and stores
        object-store-memory: "268435456"
      template:
        spec:
          securityContext:
            runAsNonRoot: true
            fsGroup: 1000 # lets the image's user write to the volume
          containers:
            - name: head
              image: &image registry.example.com/acga:1
              envFrom: # AWS_ACCESS_KEY_ID and the like, unless the pod's role grants access
                - secretRef: { name: acga-mirror, optional: true }
              resources:
                requests: { cpu: "2", memory: 4Gi }
                limits: { cpu: "2", memory: 4Gi }
              volumeMounts:
                - { name: data, mountPath: /data }
          volumes:
            - name: data
              persistentVolumeClaim:
                claimName: acga-data
    workerGroupSpecs:
      - groupName: workers
        replicas: 1
        minReplicas: 0
        maxReplicas: 16
        rayStartParams:
          object-store-memory: "268435456"
        template:
          spec:
            securityContext:
              runAsNonRoot: true
            containers:
              - name: worker
                image: *image
                resources: # KubeRay gives Ray the CPU limit
                  requests: { cpu: "4", memory: 4Gi }
                  limits: { cpu: "4", memory: 4Gi }
