version: v2
modules:
  - path: protos
    lint:
      use:
        - STANDARD
        - COMMENTS
      except:
        # Google's API style returns the resource itself from every method that changes it.
        - RPC_REQUEST_RESPONSE_UNIQUE
        - RPC_RESPONSE_STANDARD_NAME
      ignore:
        - protos/google
    breaking:
      use:
        - FILE
      ignore:
        - protos/google
