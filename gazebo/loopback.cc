// Preloaded into Gazebo's processes. They listen on every interface whatever GAZEBO_IP says, with
// no authentication, and whoever connects can load code. This moves those listeners to loopback.

#include <dlfcn.h>
#include <netinet/in.h>
#include <sys/socket.h>

static bool IsStream(int socket) {
  int type = 0;
  socklen_t size = sizeof type;
  return getsockopt(socket, SOL_SOCKET, SO_TYPE, &type, &size) == 0 && type == SOCK_STREAM;
}

extern "C" int bind(int socket, const sockaddr* address, socklen_t length) noexcept {
  static const auto real_bind = reinterpret_cast<decltype(&bind)>(dlsym(RTLD_NEXT, "bind"));
  if (address && length == sizeof(sockaddr_in) && address->sa_family == AF_INET) {
    sockaddr_in local = *reinterpret_cast<const sockaddr_in*>(address);
    if (local.sin_addr.s_addr == htonl(INADDR_ANY) && IsStream(socket)) {
      local.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
      return real_bind(socket, reinterpret_cast<const sockaddr*>(&local), length);
    }
  }
  return real_bind(socket, address, length);
}
