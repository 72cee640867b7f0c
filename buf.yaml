version: v2
breaking:
  use:
    - FILE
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
  # google/api/*.proto, which `dotnet build` copies here from its package.
  - path: artifacts/imported-protos
    lint:
      ignore:
        - artifacts/imported-protos
